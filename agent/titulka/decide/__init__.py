"""Weighs the witnesses of each composed field. Nothing else confirms one."""
