import pytest

from rotamend_server.gaps import longest_usual_step


@pytest.mark.parametrize(
    ("steps", "usual"),
    [
        ([1] * 9 + [1000], 1),
        ([1, 1, 1, 10], 1),
        (([1] * 9 + [41]) * 4, 1),
        ([1, 0, -3, 1, 0, 0], 1),
        ([], 0),
    ],
    ids=["a pause", "few rows", "many dropouts", "faulty stamps", "no steps"],
)
def test_the_usual_step_is_the_rhythm_of_the_sensor(steps, usual):
    assert longest_usual_step(steps) == 2.5 * usual
