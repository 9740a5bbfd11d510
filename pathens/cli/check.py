"""`pathens check`."""

from pathlib import Path

import click

from pathens.cli import options


@click.command()
@options.config
@options.overrides
@options.jobs
def check(config: Path, overrides: tuple[str, ...], jobs: int | None) -> None:
    """Validate a config and estimate what it costs.

    Prints the config with every default filled in, and then the estimates as comments. Writes no file.
    """
    from pathens.config.dump import to_yaml
    from pathens.config.load import load_experiment
    from pathens.experiment.estimate import estimates
    from pathens.experiment.report import Reporter
    from pathens.experiment.run import local_workers
    from pathens.results.destination import check_writable

    reporter = Reporter(notes=True, progress=True)
    experiment = load_experiment(config, overrides)
    check_writable(experiment.output, experiment.where("output"))
    for note in experiment.notes:
        reporter.note(note)
    click.echo(to_yaml(experiment.settings))
    for line in estimates(experiment, local_workers(experiment, jobs, reporter), reporter):
        click.echo(f"# {line}")
