"""Asks a vehicle that has been found for all that the planner wants, over any link."""

from collections.abc import Callable
from dataclasses import replace

from can_interface.errors import LinkLost
from can_interface.link import Link
from can_interface.planner import Planner

Progress = Callable[[float, str], None]

NO_VEHICLE = "Switch the ignition on, and check the plug in the OBD port."


def unreported(fraction: float, text: str) -> None:
    """Nobody watches."""


def interview(link: Link, planner: Planner, progress: Progress) -> None:
    """Raises LinkLost if the vehicle falls silent."""
    heard = True
    while query := planner.next_query():
        progress(planner.progress, f"Reading {query.items[0]}")
        outcome = link.ask(query)
        planner.note(query, outcome)
        heard = outcome.heard
        if query.required and not heard:
            _check_still_there(link, planner)
            heard = True
    if not heard:  # that silence means "not supported" only if the cable is still in
        _check_still_there(link, planner)
    progress(1.0, "Finished")


def _check_still_there(link: Link, planner: Planner) -> None:
    roll_call = replace(planner.probe, required=frozenset(planner.ecus))
    if not (link.ask(roll_call).heard or link.ask(roll_call).heard):
        raise LinkLost(f"the vehicle stopped answering. {NO_VEHICLE}")
