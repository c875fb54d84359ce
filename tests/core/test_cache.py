from semiloc.core.cache import BoundedCache


def test_the_least_recently_used_values_go_first():
    cache = BoundedCache(5, weigh=len)
    cache.put("first", "aa")
    cache.put("second", "bb")
    assert cache.fetch("first", lambda: "recomputed") == "aa"
    cache.put("third", "cc")
    assert [cache.get(key) for key in ("first", "second", "third")] == ["aa", None, "cc"]


def test_a_value_that_is_too_heavy_is_kept_alone():
    cache = BoundedCache(5, weigh=len)
    cache.put("light", "a")
    cache.put("heavy", "b" * 9)
    assert (len(cache), cache.get("heavy")) == (1, "b" * 9)


def test_a_replaced_value_counts_once():
    cache = BoundedCache(5, weigh=len)
    for key, value in [("first", "aa"), ("second", "bb"), ("second", "ccc")]:
        cache.put(key, value)
    assert [cache.get("first"), cache.get("second")] == ["aa", "ccc"]
