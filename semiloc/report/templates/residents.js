// Answers a resident's search. A link ends in #address=… or #site=…, which no server is sent.

const MAX_CHOICES = 8;
const data = JSON.parse(document.getElementById("data").textContent);
const [field, answer, choices, svg] = ["address", "answer", "choices", "map"].map((id) => document.getElementById(id));
const search = makeSearch(data);
const map = svg && makeMap(svg, data, { onHome: showTappedHome, onSite: showSite });

const say = (name, values = {}) => data.words[name].replace(/\{(\w+)\}/g, (_, key) => values[key]);
const siteName = (site) => (site.place ? say("named", site) : site.code);
const nameOf = (entry) => entry.name ?? entry.key;
const grouped = (whole) => String(whole).replace(/\B(?=(\d{3})+$)/g, data.thousands);
const wayValues = ([site, walk]) => ({ site: siteName(data.sites[site]), walk: grouped(walk) });

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function tell(...parts) {
  answer.replaceChildren(...parts);
  choices.hidden = true;
}

function showHome(heading, [home, ...otherDoors], remarks, stays = false) {
  const [own, spare] = home.ways;
  const sentences = [
    say("takes", data.sites[own[0]]),
    spare ? say("fallback", wayValues(spare)) : say("noFallback"),
    ...otherDoors.map((door) => say("otherDoor", wayValues(door.ways[0]))),
    ...(home.cutOff ? [say("cutOff")] : []),
    ...remarks,
  ];
  const main = element("p", `${say("yours", wayValues(own))} ${say("walk", wayValues(own))}`, "main");
  tell(element("h2", heading), main, element("p", sentences.join(" ")));
  map?.showHome(home, stays);
}

function showEntry(entry) {
  const homes = entry.homes.map((at) => data.homes[at]);
  showHome(nameOf(entry), homes, entry.isStretch ? [say("stretch")] : []);
}

function showTappedHome(home) {
  const entry = data.entries.find((each) => !each.isStretch && each.homes.some((at) => data.homes[at] === home));
  showHome(entry ? nameOf(entry) : say("tapped"), [home], [], true);
}

function showSite(site) {
  tell(element("h2", say("site", site)), element("p", site.place, "main"), element("p", say("takes", site)));
  map?.showSite(site);
}

// The button that was pressed goes away or is far down, so the keyboard moves to the answer.
function onPress(button, show) {
  button.addEventListener("click", () => {
    show();
    answer.focus();
  });
}

function find(typed) {
  const site = data.sites.find((each) => wordsOf(each.code).join() === wordsOf(typed).join());
  const { sure, choices: found, lacksNumber } = search(typed);
  if (sure) return showEntry(sure);
  if (site && typed.trim()) return showSite(site);
  const verdict = !typed.trim() ? "empty" : !found.length ? "nothing" : lacksNumber ? "noNumber" : "choose";
  const more = found.length > MAX_CHOICES && !lacksNumber && !found[0].isStretch;
  tell(element("p", more ? `${say(verdict)} ${say("more")}` : say(verdict)));
  const listed = found[0]?.isStretch ? found : found.slice(0, MAX_CHOICES);
  choices.replaceChildren();
  for (const entry of listed) {
    const button = choices.appendChild(element("li", "")).appendChild(element("button", nameOf(entry)));
    onPress(button, () => showEntry(entry));
  }
  choices.hidden = !found.length;
  map?.showHomes(found.map((entry) => data.homes[entry.homes[0]]));
}

function followLink() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const [code, address] = [asked.get("site"), asked.get("address")];
  if (code !== null) {
    const site = data.sites.find((each) => each.code === code);
    if (site) showSite(site);
    else tell(element("p", say("noSite", { code })));
  } else if (address !== null) {
    const entry = data.entries.find((each) => each.key === address);
    field.value = entry ? nameOf(entry) : address;
    if (entry) showEntry(entry);
    else find(address);
  }
}

document.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  find(field.value);
});
document.querySelectorAll("#sites button").forEach((button, at) => onPress(button, () => showSite(data.sites[at])));
addEventListener("hashchange", followLink);
followLink();
