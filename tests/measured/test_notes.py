import pickle

import pytest

from ffwidgets.measured.notes import Note, routine, warning, worded

HIGH = warning("voltage_high", "It reaches {volts:g} V. If those are millivolts, {give:voltage_unit='mV'}.")
ASK = warning("ambiguous_columns", "It could be {name}. {Give:voltage_column,current_column}.")


def as_flags(advice):
    return "pass " + " ".join(f"--{keyword} {value or 'X'}" for keyword, value in advice.items())


def test_the_english_is_made_from_the_arguments():
    note = HIGH(volts=600.0)
    assert (note.code, note.is_warning, note.arguments) == ("voltage_high", True, {"volts": 600})
    assert str(note) == note.text == "It reaches 600 V. If those are millivolts, give voltage_unit='mV'."
    assert not routine("columns", "Read.")().is_warning
    assert len({note, HIGH(volts=600.0), HIGH(volts=700.0)}) == 2


def test_a_front_end_words_the_advice_and_leaves_the_files_text_alone():
    note = ASK(name="{give:sheet} voltage_unit")
    assert note.worded(as_flags) == (
        "It could be {give:sheet} voltage_unit. Pass --voltage_column X --current_column X."
    )
    assert note.overrides == ("voltage_column", "current_column")
    assert Note("mine", "{plain}").worded(as_flags) == "{plain}"


def test_an_error_carries_its_note():
    with pytest.raises(ValueError, match="Give voltage_column and current_column") as caught:
        raise ASK.error(name="a")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.code, error.overrides) == ("ambiguous_columns", ("voltage_column", "current_column"))
    assert "Pass --voltage_column" in worded(error, as_flags)
    assert worded(ValueError("plain"), as_flags) == "plain"
