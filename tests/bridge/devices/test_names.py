import pytest

from pitchwire.bridge.devices.names import find_by_name
from pitchwire.bridge.errors import UserError

NAMES = ["Scarlett 2i2 USB", "USB", "USB Microphone"]


@pytest.mark.parametrize(("wanted", "index"), [("scarlett", 0), ("usb", 1), (" MICRO", 2)])
def test_a_whole_name_wins_and_else_a_part(wanted, index):
    assert find_by_name(wanted, NAMES, "input") == NAMES[index]


@pytest.mark.parametrize(
    ("wanted", "words"), [("us", "more than one"), ("skarlett", 'mean "Scarlett 2i2 USB"')]
)
def test_no_single_match_is_explained(wanted, words):
    with pytest.raises(UserError, match=words):
        find_by_name(wanted, NAMES, "input")
