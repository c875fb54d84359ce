from tests.support import lane
from tests.ui.app_driver import open_app, words
from tests.ui.workshop.room import control, enter, go, press, table, visit


def test_groups_are_entered_kept_and_reconciled():
    app = enter(open_app(lane(), "agree"), "shortcut", "cheapest")
    for _ in range(3):
        press(app, "add_group")
    assert [(g.kind, g.value) for g in visit(app).notebook.groups.values()] == [
        ("budget", None)
    ] * 3
    assert "No answer yet from Group 1, Group 2 and Group 3" in words(app) and not app.table
    enter(enter(app, "group_1_name", "*Shops*"), "group_1_kind", "weight")
    enter(app, "group_1_weight", 10)
    assert "10% on cost pays up to €540 for a point per resident" in words(app)
    assert app.subheader[0].value.startswith("One answer so far")
    enter(app, "group_2_budget", 100)
    enter(enter(app, "group_3_kind", "weight"), "group_3_weight", 50)
    go(go(app, "people"), "agree")
    # The plans tie at a weight of 60 / 110, so 10% and 50% both favour the dearer one.
    assert control(app, "group_1_name").value == "*Shops*"
    assert [row[1:] for row in table(app)] == [
        ["10% on cost", "Plan for €200", "52 m", "0%"],
        ["at most €100 :red-badge[Buys no plan]", "Plan for €150", "67 m", "100%"],
        ["50% on cost", "Plan for €200", "52 m", "0%"],
    ]
    assert app.table[0].value["Group"][0] == r"**\*Shops\***"

    press(app, "choose_compromise")
    assert visit(app).choice.value == 200
    press(app, "group_2_remove")
    assert "No group regrets it by more than **0%**" in words(app)
