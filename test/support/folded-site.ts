import { EMBED, hostPage } from "./mirror.ts";

// A page that hides text in the ways that documentation themes do.

export const HIDDEN = {
  "MkDocs Material's tabs": "conda install it from the usual channel",
  "a fold within a fold": "The cache is kept in your home folder.",
  "an element that is hidden until found": "Proxies are read from the environment.",
  "Docusaurus's tabs": "Windows needs a restart afterwards, alas.",
  "a fold in Starlight's tabs": "Yarn wants its lock file to be committed.",
  "sphinx-design's tabs": "Fortran bindings come as a separate download.",
};
export const NEVER_SHOWN = "Only the printed manual has this sentence.";

const [material, folded, untilFound, docusaurus, starlight, sphinx] = Object.values(HIDDEN);

const TEXT = `<div id="text"><p>Install it.</p>
  <div class="tabbed-set">
    <input type="radio" name="a" id="pip" checked><input type="radio" name="a" id="conda">
    <div><label for="pip">pip</label><label for="conda">conda</label></div>
    <div><div class="pip"><p>pip install it</p></div><div class="conda"><p>${material}</p></div></div>
  </div>
  <details><summary>Hint</summary><details><summary>More</summary><p>${folded}</p></details></details>
  <div hidden="until-found"><p>${untilFound}</p></div>
  <div class="tabs">
    <ul role="tablist"><li role="tab">Linux</li><li role="tab">Windows</li></ul>
    <div><div role="tabpanel">Just run it.</div><div role="tabpanel" hidden><p>${docusaurus}</p></div></div>
  </div>
  <div class="tabs">
    <div><ul role="tablist"><li><a role="tab" id="npm">npm</a></li><li><a role="tab" id="yarn">Yarn</a></li></ul></div>
    <div role="tabpanel" aria-labelledby="npm">Nothing to add.</div>
    <div role="tabpanel" aria-labelledby="yarn" hidden><details><summary>Note</summary><p>${starlight}</p></details></div>
  </div>
  <div class="sd-tab-set">
    <input type="radio" name="b" id="c" checked><label for="c">C</label><div>Built in.</div>
    <input type="radio" name="b" id="f"><label for="f">Fortran</label><div><p>${sphinx}</p></div>
  </div>
  <p id="around">The end. <span hidden>${NEVER_SHOWN}</span></p>
</div>`;

const STYLES = `
  #pip:not(:checked) ~ div .pip, #conda:not(:checked) ~ div .conda { display: none }
  .sd-tab-set > input:not(:checked) + label + div { display: none }`;

/** Like React, it redraws only after the click. */
const SCRIPT = `
  addEventListener("click", ({ target }) => {
    const set = target.closest(".tabs");
    if (target.role !== "tab") return;
    const chosen = [...set.querySelectorAll("[role=tab]")].indexOf(target);
    queueMicrotask(() =>
      set.querySelectorAll("[role=tabpanel]").forEach((panel, index) => (panel.hidden = index !== chosen)));
  });`;

export const FOLDED_SITE = {
  "guide/index.html": hostPage(
    TEXT + EMBED,
    '<link rel="stylesheet" href="/theme.css"><script src="/theme.js"></script>',
  ),
  "theme.css": STYLES,
  "theme.js": SCRIPT,
};
