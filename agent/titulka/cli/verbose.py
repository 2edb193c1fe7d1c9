"""`--verbose`, which every command takes, before or after its name."""

import click

_GIVEN = "titulka.verbose"


def offer_verbose(command: click.Command) -> None:
    """Add the option to `command` and its subcommands."""
    if all(parameter.name != "verbose" for parameter in command.params):
        click.option(
            "--verbose",
            is_flag=True,
            expose_value=False,
            callback=_log_to_stderr,
            help="Log each step on standard error.",
        )(command)
    if isinstance(command, click.Group):
        for subcommand in command.commands.values():
            offer_verbose(subcommand)


def _log_to_stderr(ctx: click.Context, _: click.Parameter, verbose: bool) -> None:
    if not verbose or ctx.meta.get(_GIVEN):
        return
    import logging

    from titulka.logs import log_to

    ctx.meta[_GIVEN] = True
    handler, logger = logging.StreamHandler(), logging.getLogger("titulka")
    log_to(handler, logging.DEBUG)

    @ctx.find_root().call_on_close
    def stop_logging() -> None:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
