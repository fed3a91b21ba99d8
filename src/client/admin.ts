import { all, one } from "./dom.ts";

// The panel works without this. A key presses or focuses whatever carries it as `data-key`: on the
// marked note while that is in plain sight, or else on the page.

const cards = all(document, "article.mn-card");
const boxes = all<HTMLInputElement>(document, "[form=bulk]");
const PLACE = `mirrornotes place ${location.pathname}`;
let current = -1;

function select(index: number): void {
  cards[current]?.classList.remove("mn-current");
  current = Math.max(0, Math.min(index, cards.length - 1));
  cards[current]?.classList.add("mn-current");
}

function goTo(index: number): void {
  select(index);
  cards[current]?.focus({ preventScroll: true });
  const card = cards[current];
  card?.scrollIntoView({ block: card.offsetHeight > innerHeight / 2 ? "start" : "nearest" });
}

/** Whether most of a card is on the screen, or it fills much of the screen. What the bars cover does not count. */
function isInSight(card: HTMLElement): boolean {
  const { top, bottom, height } = card.getBoundingClientRect();
  const from = Math.max(0, one(document, ".mn-did")?.getBoundingClientRect().bottom ?? 0);
  const to = innerHeight - (one(document, ".mn-bulk")?.offsetHeight ?? 0);
  const shown = Math.min(bottom, to) - Math.max(top, from);
  return shown >= Math.min(height * 0.75, (to - from) * 0.5);
}

/** After a scroll, a key only moves the mark to a note that can be seen. Gives true if that was needed. */
function hasLostMark(): boolean {
  const card = cards[current];
  if (!card || isInSight(card)) return false;
  const seen = cards.findIndex(isInSight);
  goTo(seen === -1 ? current : seen);
  return true;
}

function holderOf(key: string): HTMLElement | undefined {
  const holders = all(document, "[data-key]").filter((each) => each.dataset.key === key);
  return (
    holders.find((each) => cards[current]?.contains(each)) ??
    holders.find((each) => !each.closest(".mn-card"))
  );
}

function countSelected(): void {
  const count = one<HTMLOutputElement>(document, "#bulk output");
  if (count) count.value = String(boxes.filter((box) => box.checked).length);
}

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
  if (key === "Escape" && target instanceof HTMLElement) target.blur();
  if (target.matches("textarea, select, input:not([type=checkbox])")) {
    if (key === "Escape") goTo(current);
    return;
  }
  const isStep = key === "j" || key === "k";
  if (isStep && !hasLostMark()) goTo(current + (key === "j" ? 1 : -1));

  // A key that is held down must not work its way through the queue.
  const holder = event.repeat ? undefined : holderOf(key);
  if (!holder) return;
  event.preventDefault();
  if (holder.closest(".mn-card") && hasLostMark()) return;
  if (!holder.matches("select, input:not([type=checkbox])")) return holder.click();
  holder.closest("details")?.setAttribute("open", "");
  holder.focus();
});

document.addEventListener("focusin", ({ target }) => {
  const index = cards.findIndex((card) => target instanceof Node && card.contains(target));
  if (index >= 0) select(index);
});
document.addEventListener("change", countSelected);
document.addEventListener("submit", () => sessionStorage.setItem(PLACE, String(current)));

const selectAll = one(document, "[data-key='*']");
selectAll?.removeAttribute("hidden");
selectAll?.addEventListener("click", () => {
  const checked = !boxes.every((box) => box.checked);
  for (const box of boxes) box.checked = checked;
  countSelected();
});

// After an action, the next note has moved up to where the moderator was.
if (new URLSearchParams(location.search).has("did")) goTo(Number(sessionStorage.getItem(PLACE)));
else select(0);
countSelected();
