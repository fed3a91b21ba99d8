import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { renderMarkdown } from "../../src/render/markdown.ts";
import { withFences } from "../../src/render/unfenced/fences.ts";
import { textOf } from "../support/markup.ts";

function codeBlocksIn(text: string): string[] {
  return (renderMarkdown(text).match(/<pre.*?<\/pre>/gs) ?? []).map(textOf);
}

const CODE = {
  "one statement": "echo __FILE__;",
  "an expression": "$a * $b * $c",
  "a call that looks like a link": "a[0](x)",
  "escapes and entities": 'echo "\\\\n" . "C:\\dir\\*" . "&amp;";',
  "PHP in its tags": '<?php\n# Say it\n\necho "?>";\nany words at all\n?>',
  "PHP with a block comment":
    "/**\n * Adds them up.\n *\n * @return int\n */\nfunction sum() {\n\treturn 1;\n}",
  "a here document": "$text = <<<END\nDear reader,\n\n- it *works*.\nEND;",
  Python:
    'class Box:\n    def __init__(self, *args, **kwargs):\n        """Make one of them."""\n\n        # Keep it\n        self.a = args',
  "a Python session": ">>> 2 ** 3 ** 2\n512",
  "a shell script": "# Install it\nnpm install left-pad\n\n# then clean up\nrm -rf *.log *.tmp",
  "a shell session": "$ ls -l\ntotal 0\n-rw-r--r-- 1 me me 0 __a__",
  YAML: "# The jobs\njobs:\n  test:\n    steps:\n      - run: make all of it\nname: ci",
  "a YAML list": "- name: web\n  port: 80\n- name: db\n  port: 5432",
  TOML: '[package]\nname = "a"\n\n# Pinned\n[dependencies]\nserde = "*"',
  JSON: '{\n  "a": ["*", "*"],\n  "b": null\n}',
  SQL: "SELECT a * b * c\nFROM t\nWHERE a LIKE '_x_';",
  HTML: '<ul class="a">\n  <li>Fish &amp; chips are good.</li>\n</ul>',
  CSS: "a > * {\ncolor: red;\n}",
  C: "#include <stdio.h>\n\nint main(int argc, char **argv) {\n    return *a * *b;\n}",
  "C on two lines": "#include <stdio.h>\nint main() {}",
  "a lone include": '#include "a_b_.h"',
  "a function on one line": "int twice(int *a) { return *a * 2; }",
  "a class on one line": "class Box extends Base {}",
  "two comments": "# first this\n# and then that",
  JavaScript: "// Greet\nconst hello = `*hi*`\nconsole.log(hello)",
  Rust: '#[derive(Debug)]\nstruct A;\n\nfn main() {\n    println!("{}", *a);\n}',
  Go: 'package main\n\nimport "fmt"\n\nfunc main() {\n\tx := *p\n}',
};

for (const [name, code] of Object.entries(CODE)) {
  test(`${name} is one block, as typed, alone or between lines of prose`, () => {
    assert.deepEqual(codeBlocksIn(code), [`${code}\n`]);
    for (const gap of ["\n", "\n\n"]) {
      const text = ["Try *this* one:", code, "That works for me."].join(gap);
      assert.deepEqual(codeBlocksIn(text), [`${code}\n`]);
      assert.match(renderMarkdown(text), /<em>this<\/em>/);
    }
  });
}

const MARKDOWN = [
  "# A heading\nSome prose.\n\n# another\n\nMore.",
  "# A heading",
  "Some prose.\n\n## see also",
  "# macOS\nIt works there.",
  "#include <stdio.h> is missing from the example",
  "int main() {} is all that you need",
  "#1 is the best\n\n#thanks",
  "Call foo();",
  "foo() returns null;",
  "I tried it and it failed;\nthen I called foo(1);",
  "if you need it (and you may):",
  "$5 is too much;",
  "Note: this is slow\nEdit: fixed",
  "pros:\n  - fast\n  - small",
  "- name: its name\n- size: its size",
  "1. run foo();\n2. x = 1;",
  "> echo $a;\n> echo $b;",
  "a | b\n--|--\nx = 1; | y = 2;\nf(x); | g(y);",
  "[the docs](https://example.org)\n[a]: https://example.org",
  "<https://example.org>",
  "<?php is the opening tag, and\n?> is the closing one.",
  "git add is what you want",
  "npm install schlägt fehl",
  "python 3.12 breaks this",
  "$foo = 1 is wrong",
  "调用 foo() 即可;\nfoo()を呼びます;\nВызовите foo();",
  "```\necho $a;\n\n~~~\necho $b;\n```",
  "- ```\n  echo $a;\n  ```",
  "`foo();\nbar();\nbaz();`",
  "Indented:\n\n    echo $a;\n    any words\n\nDone.",
  "$a = 1;\n$b\\[0\\] = \\_\\_FILE\\_\\_;",
];

for (const text of MARKDOWN) {
  test(`no code is seen in ${JSON.stringify(text)}`, () => assert.equal(withFences(text), text));
}

test("code that was escaped for Markdown shows no escapes, and a pattern keeps its own", () => {
  const escaped = '\\<?php\necho "a\\\\n";\n?>';
  assert.equal(textOf(renderMarkdown(escaped)), '<?php\necho "a\\n";\n?>');
  const pattern = "preg_match('/\\[a\\]\\*/', $text);";
  assert.deepEqual(codeBlocksIn(pattern), [`${pattern}\n`]);
});

test("headings and short remarks between blocks stay prose", () => {
  const text = "# Before\n\nfoo(1);\nor\nfoo(2);\n\n## After\nfoo(3);";
  assert.deepEqual(codeBlocksIn(text), ["foo(1);\n", "foo(2);\n", "foo(3);\n"]);
});

test("a lowercase comment that ends a note is no heading", () => {
  for (const text of ["# comment", "Write it so:\n# comment", "Write it so:\n\n# comment\n\n"]) {
    assert.deepEqual(codeBlocksIn(text), ["# comment\n"]);
  }
});

test("what follows a block is not drawn into it", () => {
  for (const after of ["Thanks,", "@bob thanks", "$5 a month", "if it fails try again", "- a"]) {
    assert.deepEqual(codeBlocksIn(`foo(1);\n${after}`), ["foo(1);\n"]);
  }
});

test("code in a list item stays in the item", () => {
  const html = renderMarkdown("1. Add this:\n   echo __DIR__;\n2. Reload.");
  assert.match(html, /^<ol>\s*<li>Add this:\s*<pre[^>]*><code>echo __DIR__;\n.*<li>Reload/s);
  assert.equal(html.match(/<ol/g)?.length, 1);
});

test("words of code in a sentence read as typed", () => {
  for (const words of [
    "__FILE__ or __init__.py",
    "__construct() or __destruct()",
    "*args, **kwargs and f(*args)*2",
    "$a*$b*$c or 2*3*4",
    "src/**/*.ts and mysql_* or pg_*",
    "C:\\dir\\*",
  ]) {
    const text = `You can use ${words} there.`;
    assert.equal(renderMarkdown(text), `<p dir="auto">${text}</p>`);
  }
});

test("emphasis is still emphasis, also around a word of code", () => {
  for (const [text, shown] of [
    ["**bold** __two words__ __Note__", "bold two words Note"],
    ["_one_ *args* un*believ*able *n*th", "one args unbelievable nth"],
    ["**__init__** **/usr/bin** **C:\\dir**", "__init__ /usr/bin C:\\dir"],
  ]) {
    assert.equal(textOf(renderMarkdown(text)), shown);
  }
});

test("the fences that are added never show", () => {
  const pieces = ["foo(1);", "<?php", "?>", "/*", "*/", "# a", "- a", "1. a", "> a", "a", "a: b"];
  const line = fc.tuple(
    fc.constantFrom("", "", "  ", "    ", "\t"),
    fc.constantFrom("", ...pieces),
  );
  fc.assert(
    fc.property(fc.array(line), (lines) => {
      const text = lines.map((parts) => parts.join("")).join("\n");
      assert.doesNotMatch(renderMarkdown(text), /`/);
    }),
    { seed: 1, numRuns: 500 },
  );
});
