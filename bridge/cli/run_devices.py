"""Which devices `run` opens: those that its flags name, or else those of last time."""

from dataclasses import replace

from ..devices.midi_ports import MidiApi, MidiTarget
from ..live.audio_in.sources import DeviceSource, Source, named_source
from ..live.state import Devices


def chosen_input(
    flags: Devices, last: Devices, block_size: int | None, track: int | None = None
) -> tuple[Source, Devices]:
    """The source, and `last` as it is now to be remembered."""
    if flags.input is not None:
        source = named_source(flags.input or None, flags.input_channel, block_size, track)
        if not isinstance(source, DeviceSource):
            return source, last
        return source, replace(last, input=source.name, input_channel=flags.input_channel)
    channel = flags.input_channel or last.input_channel
    plain = DeviceSource(None, flags.input_channel or 1, block_size)
    source = DeviceSource(last.input, channel or 1, block_size)
    if source != plain:
        source = replace(source, fallback=plain)
    return source, replace(last, input_channel=channel)


def chosen_midi(flags: Devices, last: Devices) -> tuple[MidiTarget, Devices]:
    """The target, and `last` as it is now to be remembered."""
    devices = replace(
        last,
        midi_api=flags.midi_api or last.midi_api,
        midi_out=last.midi_out if flags.midi_out is None else flags.midi_out or None,
        midi_in=last.midi_in if flags.midi_in is None else flags.midi_in or None,
    )
    plain = MidiTarget(
        MidiApi(flags.midi_api or MidiApi.AUTO),
        flags.midi_out or None,
        control=devices.midi_in,
        needs_control=bool(flags.midi_in),
        listed=frozenset({last.midi_out, last.midi_in} - {flags.midi_out, flags.midi_in}),
    )
    # What is remembered gives way a step at a time: first the port, and then the system.
    target = plain
    api = MidiApi(devices.midi_api or MidiApi.AUTO)
    for port in (plain.port, devices.midi_out):
        if (api, port) != (target.api, target.port):
            target = replace(plain, api=api, port=port, fallback=target)
    return target, devices
