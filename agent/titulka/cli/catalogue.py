"""`titulka catalogue`: import, update and describe the index of precedents."""

from titulka.cli.authority import index_commands

command = index_commands(
    "precedents",
    about="Import and update the index of precedents: earlier records of translations.",
    records="bibliographic records",
    national="national bibliography",
)
