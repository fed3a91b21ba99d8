import assert from "node:assert/strict";
import { test } from "node:test";
import { withTomlValue } from "../../src/instance/toml-edit.ts";

for (const [behaviour, before, after, key = "a", value = 2] of [
  [
    "spacing and a trailing comment stay",
    "\ta\t=  1\t# why # so  \n  \nb=0.50",
    "\ta\t=  2\t# why # so  \n  \nb=0.50",
  ],
  ["a # in a text is no comment", 'a = "x # y" # z\n', "a = 2 # z\n"],
  ["a quoted key is found", '"a" = 1', '"a" = 2'],
  [
    "a new value stands below its commented-out default",
    "# About a\n# a = 1\n\n# ab = 1\n",
    "# About a\n# a = 1\na = 2\n\n# ab = 1\n",
  ],
  [
    "a byte-order mark and mixed line ends stay",
    "\ufeff# a = 1\r\nb = 1\n",
    "\ufeff# a = 1\r\na = 2\r\nb = 1\n",
  ],
  ["an open last line is closed first", "b = 1", "b = 1\na = 2\n"],
  [
    "lines inside a text are neither keys, comments nor headings",
    "b = '''\na = 1\n# a = 1\n[[c]]\n'''\n",
    "b = '''\na = 1\n# a = 1\n[[c]]\n'''\na = 2\n",
  ],
  [
    "a text of several lines is replaced whole",
    'a = """\n# x\n""" # y\nb = 1\n',
    "a = 2 # y\nb = 1\n",
  ],
  [
    "the comments in a replaced list move above it",
    'a = [ # all\n  "#x", # one\n]  # end\n',
    "# all\n# one\na = 2  # end\n",
  ],
  [
    "a new key comes before the tables, whose own keys are left alone",
    "b = 1\n\n# About c\n[[c]]\n# a = 0\na = 1\n",
    "b = 1\na = 2\n\n# About c\n[[c]]\n# a = 0\na = 1\n",
  ],
  [
    "a list that was written as tables leaves only its comments there",
    "b = 1\n[[c]] # first\nx = 1\n[[d]]\nx = 1\n[[c]]\nx = 2\n",
    "b = 1\nc = [{ x = 3 }]\n# first\n[[d]]\nx = 1\n",
    "c",
    [{ x: 3 }],
  ],
  ["a text cannot add a key", "a = 1\n", 'a = "$&\\"\\nb = 1"\n', "a", '$&"\nb = 1'],
]) {
  test(behaviour, () => assert.equal(withTomlValue(before, key, value), after));
}
