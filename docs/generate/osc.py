"""The tables of osc.md."""

from pitchwire.bridge.control.actions import SWITCHES
from pitchwire.bridge.control.osc import (
    dispatcher,
    feedback,
    packets,
    reader,
    subscribers,
)

from .tables import Table


def tables() -> list[Table]:
    return [_commands(), _feeds(), _limits()]


def _commands() -> Table:
    yield "Address", "Takes", "Effect"
    for address, command in dispatcher.COMMANDS.items():
        yield f"`{address}`", command.takes, command.help
    yield f"`{dispatcher.PARAM}NAME`", "the value", "Set a parameter, in its own unit."
    yield f"`{dispatcher.FADER}NAME`", "0 to 1", "Set a parameter, across its range."


def _feeds() -> Table:
    yield "Address", "Types", "Meaning"
    switches = [switch.osc for switch in SWITCHES.values()]
    for address, (tags, text, *_) in (feedback.NEWS | feedback.METERS).items():
        if address not in switches:
            yield f"`{address}`", tags, text
    yield ", ".join(f"`{address}`" for address in switches), "i", "1 while on, else 0."
    yield f"`{dispatcher.PARAM}NAME`", "see below", "A parameter's value."
    yield f"`{dispatcher.FADER}NAME`", "f", "The same, from 0 to 1."
    yield f"`{feedback.TEXT}NAME`", "s", "The same, as text with its unit."
    yield f"`{feedback.CHOICE}NAME/INDEX`", "i", "1 while that choice is made."
    slots = " and ".join(
        f"{s[0]} to {s[-1]}" for s in (feedback.BUILT_IN_SLOTS, feedback.USER_SLOTS)
    )
    yield f"`{feedback.LABEL}INDEX`", "s", f"That preset's name, or nothing, for indices {slots}."
    yield f"`{feedback.LAMP}INDEX`", "i", "1 while that preset is chosen."


def _limits() -> Table:
    yield "What", "Limit", "Beyond it"
    size = f"{packets.MAX_PACKET_BYTES:,} bytes, bundles {packets.MAX_NESTING} deep"
    yield "A packet", size, "It is refused whole"
    yield "Clients, besides `--osc-send`", subscribers.MAX_CLIENTS, "The longest silent makes way"
    yield "Text in a reply", f"{packets.MAX_TEXT_LENGTH} characters", "It is cut"
    yield "Refusals reported", f"{reader.REFUSALS_PER_S} a second", "The rest are silent"
    yield "`/preset/save`", f"One in {dispatcher.SAVE_GAP_S:g} s", "It is refused"
