// Streamlit tells nobody about a map's view or gestures, so this asks the objects that React holds.
function heldBy(element, pick) {
  let fiber = element[Object.keys(element).find((key) => key.startsWith("__reactFiber"))];
  for (; fiber; fiber = fiber.return)
    for (let hook = fiber.memoizedState; hook; hook = hook.next) {
      const found = hook.memoizedState?.current && pick(hook.memoizedState.current);
      if (found) return found;
    }
}

const deckOf = (canvas) => heldBy(canvas, (held) => held.deck);
