from semiloc.core.cache import BoundedCache


def test_the_least_recently_used_values_go_first():
    cache = BoundedCache(5, weigh=len)
    cache.put("first", "aa")
    cache.put("second", "bb")
    assert cache.fetch("first", lambda: "recomputed") == "aa"
    cache.put("third", "cc")
    assert [cache.get(key) for key in ("first", "second", "third")] == ["aa", None, "cc"]
