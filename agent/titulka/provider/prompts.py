"""Renders the Jinja2 templates in `prompts/`."""

from functools import cache

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from titulka.core.resources import resource_dir


@cache
def _environment() -> Environment:
    return Environment(
        loader=FileSystemLoader(resource_dir("prompts"), encoding="utf-8"),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )


def render(template: str, /, **values: object) -> str:
    """The text of `prompts/<template>`, such as `reader.j2`; a missing value is an error."""
    return _environment().get_template(template).render(values).strip()
