"""The tables of osc.md."""

from pitchwire.bridge.control.osc import (
    dispatcher,
    feedback,
    packets,
    reader,
    subscriber,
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
    for address, (tags, text, *_) in (feedback.NEWS | feedback.METERS).items():
        yield f"`{address}`", tags, text
    yield f"`{dispatcher.PARAM}NAME`", "see below", "A parameter's value."
    yield f"`{dispatcher.FADER}NAME`", "f", "The same, from 0 to 1."
    yield f"`{feedback.TEXT}NAME`", "s", "The same, as text with its unit."
    yield f"`{feedback.CHOICE}NAME/INDEX`", "i", "1 if that is the parameter's choice, else 0."
    slots = " and ".join(
        f"{s[0]} to {s[-1]}" for s in (feedback.BUILT_IN_SLOTS, feedback.USER_SLOTS)
    )
    yield f"`{feedback.LABEL}INDEX`", "s", f"That preset's name, or nothing, for indices {slots}."
    yield f"`{feedback.LAMP}INDEX`", "i", "1 if that preset is the current one, else 0."


def _limits() -> Table:
    paced, at_once = (
        subscribers.TICKS_PER_S * n
        for n in (subscriber.PACED_PER_TICK, subscriber.AT_ONCE_PER_TICK)
    )
    work_ms, rest_ms = 1000 * reader.WORK_S, 1000 * reader.REST_S
    yield "What", "Limit", "Beyond it"
    yield "A packet", f"{packets.MAX_PACKET_BYTES:,} bytes", "It is refused whole"
    yield "Nesting of bundles", f"{packets.MAX_NESTING} deep", "The packet is refused whole"
    yield (
        "Incoming messages",
        f"{work_ms:g} ms of work, then {rest_ms:g} ms of rest",
        "Packets queue, and the system drops those that do not fit",
    )
    yield (
        "Clients, besides `--osc-send`",
        str(subscribers.MAX_CLIENTS),
        "The longest silent makes way",
    )
    yield (
        "Replies to one client",
        f"{at_once:,} a second at once, and {paced:,} paced",
        "Each address's latest value follows",
    )
    yield "Text in a reply", f"{packets.MAX_TEXT_LENGTH} characters", "It is cut"
    yield "Refusals reported", f"{reader.REFUSALS_PER_S} a second", "The rest are silent"
    yield "`/preset/save`", f"One in {dispatcher.SAVE_GAP_S:g} s", "It is refused"
