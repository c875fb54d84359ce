from tests.support import lane
from tests.ui.app_driver import open_app, words
from tests.ui.workshop.room import control, enter, go, press, table, visit


def test_groups_are_entered_kept_and_reconciled():
    app = enter(open_app(lane(), "agree"), "shortcut", "cheapest")
    for _ in range(3):
        press(app, "add_group")
    enter(enter(app, "group_1_name", "*Shops*"), "group_1_weight", 10)
    enter(enter(app, "group_2_kind", "budget"), "group_2_budget", 100)
    go(go(app, "people"), "agree")
    # The plans tie at a weight of 60 / 110, so 10% and 50% both favour the dearer one.
    assert control(app, "group_1_name").value == "*Shops*"
    assert [row[1:] for row in table(app)] == [
        ["10% on cost", "Plan for €200", "0%"],
        ["at most €100 :red-badge[Buys no plan]", "Plan for €150", "100%"],
        ["50% on cost", "Plan for €200", "0%"],
    ]
    assert app.table[0].value["Group"][0] == r"**\*Shops\***"

    press(app, "choose_compromise")
    assert visit(app).choice.value == 200
    press(app, "group_2_remove")
    assert "No group regrets it by more than **0%**" in words(app)
