from cli.fixtures import computed, expected, folder  # noqa: F401
