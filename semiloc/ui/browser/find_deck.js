// Streamlit tells nobody about a map's view or gestures, so this asks the deck that React holds.
function deckOf(canvas) {
  let fiber = canvas[Object.keys(canvas).find((key) => key.startsWith("__reactFiber"))];
  for (; fiber; fiber = fiber.return)
    for (let hook = fiber.memoizedState; hook; hook = hook.next)
      if (hook.memoizedState?.current?.deck) return hook.memoizedState.current.deck;
}
