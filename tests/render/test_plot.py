import pytest

from qtgraph.render.plot import Series, rates_figure, save_rates

SERIES = [
    Series(
        "_a$\\b$", "dml", [(0.01, 0, 0, 0.003), (0.1, 0.2, 0.1, 0.3)], [(0.01, 1e-3), (0.1, 0.21)]
    ),
    Series("b", "separate", [(0.1, 0.4, 0.3, 0.5)], []),
]


def test_the_figure_holds_the_curve_the_points_and_the_names_as_text():
    figure = rates_figure(SERIES, 0.95)
    (axes,) = figure.axes
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [
        "_a$\\b$, dml",
        "b, separate",
    ]
    drawn = [line.get_xydata().tolist() for line in axes.lines]
    assert [[0.01, 1e-3], [0.1, 0.21]] in drawn
    assert [[0.1, 0.4]] in drawn
    assert axes.get_yscale() == "log"
    assert "no error seen" in axes.get_title()


def test_p_of_zero_gives_linear_axes():
    (axes,) = rates_figure([Series("a", "ndml", [(0, 0, 0, 0.1)], [])], 0.95).axes
    assert axes.get_xscale() == "linear"


@pytest.mark.parametrize(("ending", "start"), [("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_files_are_the_same_each_time(tmp_path, ending, start):
    files = [tmp_path / f"{name}.{ending}" for name in "ab"]
    for file in files:
        save_rates(SERIES, 0.95, file)
    assert files[0].read_bytes() == files[1].read_bytes()
    assert files[0].read_bytes().startswith(start)
