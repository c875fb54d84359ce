// Finds what a resident types among the page's entries. It never takes one house for another.

function wordsOf(text) {
  const folded = text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replaceAll("ß", "ss");
  return (folded.match(/\d+|\p{L}+/gu) ?? []).map((word) => word.replace(/^0+(?=\d)/, ""));
}

const isNumber = (word) => /^\d/.test(word);

// Returns whether one slip of the finger, or two swapped letters, turns one word into the other.
function isSlipOf(typed, word) {
  let at = 0;
  while (at < typed.length && typed[at] === word[at]) at += 1;
  const [a, b] = [typed.slice(at), word.slice(at)];
  const isSwap = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return isSwap || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1);
}

function makeSearch({ entries, flat, fillers, town }) {
  const SAME = 0, SHORTENED = 1, ALIKE = 4; // how far a typed word is from the entry's
  const flats = new RegExp(flat, "gi");
  const index = entries.map((entry) => {
    const words = wordsOf(entry.line);
    const places = entry.locality.map((name) => wordsOf(name).join("")).filter(Boolean);
    const joined = words.filter((word) => !isNumber(word)).join("");
    const orders = (entry.orders ?? [entry.line]).map((line) => wordsOf(line).filter(isNumber).join());
    return { entry, words, places, joined, orders, numbers: words.filter(isNumber) };
  });
  const ownTown = wordsOf(town).join("");
  const localities = new Set([ownTown, ...index.flatMap((each) => each.places)]);

  function distance(typed, { entry, words, joined }) {
    if (words.includes(typed)) return SAME;
    if (isNumber(typed)) return entry.range?.includes(typed) ? SHORTENED : Infinity;
    if (typed.length === 1) return words.some((w) => w.length > 1 && w[0] === typed) ? ALIKE : Infinity;
    if (words.some((word) => word.startsWith(typed))) return SHORTENED;
    if (typed.length > 2 && joined.includes(typed)) return SHORTENED;
    const initials = typed.length < 5 && new RegExp(`^${[...typed].join(".*")}$`);
    if (initials) return words.some((word) => initials.test(word)) ? SHORTENED : Infinity;
    return [...words, joined].some((word) => isSlipOf(typed, word)) ? ALIKE : Infinity;
  }

  // Returns the words without the towns and postcodes that they name, and those names.
  function withoutLocalities(words) {
    const rest = [...words], named = [];
    for (let length = Math.min(rest.length, 6); length > 0; length -= 1) {
      for (let start = rest.length - length; start >= 0; start -= 1) {
        const name = rest.slice(start, start + length).join("");
        if (start + length <= rest.length && localities.has(name) && !named.includes(name)) {
          named.push(name);
          rest.splice(start, length);
        }
      }
    }
    return [rest, named.filter((name) => name !== ownTown || index.some((each) => each.places.includes(name)))];
  }

  // An entry is the house that was typed if its numbers and the letter after them were, in order.
  // A street with a number in its name may come before or after the house number.
  function isHouse(words, each) {
    if (each.entry.isStretch) return false;
    const numbers = words.filter(isNumber);
    if (numbers.length === 1 && each.entry.range?.includes(numbers[0])) return true;
    const letters = each.words.filter((w, at) => w.length <= 2 && isNumber(each.words[at - 1] ?? ""));
    return each.orders.includes(numbers.join()) && letters.every((letter) => words.includes(letter));
  }

  function matching(words, named) {
    const isPlaceOnly = words.every((word) => isNumber(word) || word.length === 1);
    const found = [];
    for (const each of words.length || named.length ? index : []) {
      const away = named.filter((name) => !each.places.includes(name)).length;
      let far = isPlaceOnly && away ? Infinity : each.places.length ? ALIKE * away : 0;
      for (const word of words) if (far < Infinity) far += distance(word, each);
      if (far < Infinity) found.push({ ...each, far, isHouse: isHouse(words, each) });
    }
    const size = (each) => (each.entry.isStretch ? 1000 : each.joined.length);
    return found.sort((a, b) => b.isHouse - a.isHouse || a.far - b.far || size(a) - size(b));
  }

  // Returns `sure`, the one entry that is meant, or else `choices` and whether the number is known.
  return function search(typed) {
    const meaningful = (text) => wordsOf(text).filter((word) => !fillers.includes(word));
    const bare = meaningful(typed.replace(flats, ","));
    const readings = [[wordsOf(typed), []], withoutLocalities(meaningful(typed)), withoutLocalities(bare)];
    const firstPart = meaningful(typed.replace(flats, ",").split(",")[0]);
    for (const [words, named] of readings) {
      const found = matching(words, named);
      if (!found.length) continue;
      const letters = words.filter((word) => !isNumber(word)).join("");
      const houses = found.filter((each) => each.isHouse && each.far < ALIKE);
      const exact = houses.filter((each) => each.far === SAME && each.joined.length === letters.length);
      const meant = exact.length ? exact : houses;
      const isOnly = found.length === 1 && found[0].entry.isStretch && found[0].far < ALIKE;
      if (meant.length === 1 || isOnly) return { sure: (meant[0] ?? found[0]).entry };
      return { choices: found.map((each) => each.entry) };
    }
    // A town that the plan does not know may follow the address.
    const [rest, named] = readings[2];
    const shortened = rest.map((_, cut) => rest.slice(0, -1 - cut));
    for (const words of [firstPart, ...shortened].filter((some) => some.some(isNumber))) {
      const found = matching(words, []).filter((each) => each.isHouse && words.length > 1);
      const isAddition = words.length < rest.length && rest[words.length].length <= 2; // as in 13b
      if (found.length) return { choices: found.map((each) => each.entry), lacksNumber: isAddition };
    }
    const wanted = Number(rest.find(isNumber) ?? 0);
    const gap = (each) => (each.numbers.length ? Math.abs(each.numbers.at(-1) - wanted) : 1e9);
    for (const words of [rest, firstPart]) {
      const street = matching(words.filter((word) => !isNumber(word) && word.length > 1), named);
      street.sort((a, b) => a.far - b.far || gap(a) - gap(b));
      if (street.length) return { choices: street.map((each) => each.entry), lacksNumber: true };
    }
    return { choices: [] };
  };
}
