from tests.support.osc_docs import PAGE, current_page


def test_the_tables_are_current():
    assert PAGE.read_text("utf-8") == current_page(), "Run: python -m tests.support.osc_docs"
