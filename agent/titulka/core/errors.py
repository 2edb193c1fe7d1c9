"""The errors that the fronts print as one sentence."""


class TitulkaError(Exception):
    """A failure whose message is written for the user, in the current language."""


class InputError(TitulkaError):
    """A file, record, page or argument cannot be used."""


class SettingsError(TitulkaError):
    """A flag, an environment variable or config.toml holds an unusable value."""


class StorageError(TitulkaError):
    """An index, a cache or a batch folder cannot be read or written."""


class ServiceError(TitulkaError):
    """A model or a library's server did not give a usable answer."""
