"""Reader notes from mirrornotes on every page of a Sphinx site.

Save this file in a folder that conf.py has put on `sys.path`, and add there:

    extensions = ["mirrornotes_sphinx"]

The options (master, bundle, key, source, search, version) go in `mirrornotes = {...}`. A page that
starts with the field `:mirrornotes: false` gets no notes.
"""

from __future__ import annotations

import hashlib
import html
import json
import logging
import os
import re
import shutil
import subprocess
import tempfile
import unicodedata
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import unquote, urlsplit

from docutils import nodes
from sphinx.errors import ConfigError as Failure

if TYPE_CHECKING:
    from sphinx.application import Sphinx
    from sphinx.environment import BuildEnvironment

# The default of the option `master`. A master fills it in when it serves this file.
MASTER = ""

# The builders that make a web page of each document. Others, such as epub, write HTML too.
SITE_BUILDERS = {"html", "dirhtml", "readthedocs", "readthedocsdirhtml"}
# Before other extensions, which may make a page's description from its text.
FIRST = 100


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_config_value("mirrornotes", {}, "html")
    app.add_node(SearchText, html=(skip_node, None))
    app.connect("builder-inited", start_build)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


class SearchText(nodes.Element):
    """The notes' text, which the search index reads and the page does not show."""


def skip_node(_translator: object, _node: nodes.Element) -> None:
    raise nodes.SkipNode


def start_build(app: Sphinx) -> None:
    if app.builder.name not in SITE_BUILDERS:
        return
    build = Build(check_options(app.config.mirrornotes))
    app.add_js_file(build.options.script_url, defer="defer")
    app.connect("env-updated", build.pull)
    app.connect("doctree-resolved", build.add_search_text)
    app.connect("html-page-context", build.add_placeholder, priority=FIRST)
    app.connect("build-finished", build.inject)


class Build:
    """Holds the pulled notes from one event to the next."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.pulled: PulledNotes | None = None

    def pull(self, app: Sphinx, env: BuildEnvironment) -> list[str]:
        """Gives the pages to write even if unchanged, since only writing a page indexes it."""
        self.pulled = pull_for_build(self.options)
        if not self.options.search:
            return []
        # Sphinx keeps every word of an earlier index, and so those of a removed note.
        Path(app.outdir, "searchindex.js").unlink(missing_ok=True)
        return sorted(env.found_docs)

    def add_search_text(self, app: Sphinx, doctree: nodes.document, docname: str) -> None:
        if self.options.search and self.pulled and takes_notes(app, docname):
            doctree += SearchText("", nodes.Text(self.pulled.text_of(key_of(app, docname))))

    def add_placeholder(
        self,
        app: Sphinx,
        docname: str,
        _template: str,
        context: dict[str, object],
        doctree: nodes.document | None,
    ) -> None:
        """The end of the body is the one place that every theme has, and is above its footer."""
        # The search page, the indexes and the listings of source code come from no document.
        if doctree is None:
            return
        doctree.children = [node for node in doctree.children if not isinstance(node, SearchText)]
        body = str(context.get("body", ""))
        if takes_notes(app, docname) and not OWN_PLACEHOLDER.search(body):
            version = self.options.version or version_of(app)
            context["body"] = body + placeholder(key_of(app, docname), version, app.config.language)

    def inject(self, app: Sphinx, error: Exception | None) -> None:
        pulled, self.pulled = self.pulled, None
        if pulled and error is None:
            pulled.add_to(Path(app.outdir), app.config.html_baseurl)


def key_of(app: Sphinx, docname: str) -> str:
    return page_key(unquote(app.builder.get_target_uri(docname)))


def version_of(app: Sphinx) -> str | None:
    # A number says more to a later reader than Read the Docs' "latest".
    return app.config.version or app.config.release or read_the_docs_version()


def takes_notes(app: Sphinx, docname: str) -> bool:
    choice = app.env.metadata.get(docname, {}).get("mirrornotes")
    if choice is None:
        return docname not in ERROR_AND_PRINT_PAGES
    return str(choice).strip().lower() not in {"false", "no", "off"}


# From here to the end, the MkDocs hook and the Sphinx extension are the same text, because each
# must work as a single file.

OPTION_FORMS = {
    "master": (r"https?://[^/\s]+\S*", 'give its URL, such as "https://notes.example.org"'),
    "bundle": (r"(https?:/)?/.*", "give a URL, or a path that starts with /"),
    "key": (r"ed25519:[A-Za-z0-9_-]{43}", 'a key is "ed25519:" and 43 characters'),
    "source": (r".+", "give a git URL"),
    "version": (r".*", 'give a text, such as "2.1"'),
}

# The folder of the built site that gets the bundle, so that styles and pictures outlive the master.
BUNDLE_FOLDER = "mirrornotes"
# The bundle's files that come and go with notes.
CONTENT_PATH = re.compile(
    r"counts/[\da-f]{2}\.json"
    r"|(pages|files|backend/notes)/([\da-f]{2})/\2[\da-f]{14,62}(\.[a-z\d.-]+)?"
)
# The script takes these for a value that a template failed to fill, unless a slash comes first.
UNFILLED = re.compile(
    r"^(true|false|null|undefined|nil|None|NaN|\[object \w+\]|<no value>)$|\{[{%]|\$\{|<[%?]"
)
OWN_PLACEHOLDER = re.compile(r"<\w[^<>]*\sdata-mirrornotes[\s=>]")
ERROR_AND_PRINT_PAGES = {"404", "print_page"}

# Not the tool's own logger, whose warnings fail a strict build.
log = logging.getLogger("mirrornotes")


class Options(NamedTuple):
    bundle: str
    """Where readers load the script and the notes from. Ends in a slash."""
    key: str | None
    source: str
    search: bool
    version: str | None

    @property
    def script_url(self) -> str:
        return f"{self.bundle}embed.js"


def check_options(given: object) -> Options:
    if not isinstance(given, Mapping):
        raise Failure("The options of mirrornotes are wrong. Give names with their values.")
    # None stands for an option that is read from an environment variable which is not set.
    named = {name: value for name, value in given.items() if value is not None}
    values = {"master": MASTER, "search": False, **named}
    faults = [f"{name}: {fault}" for name in values if (fault := fault_in(name, values[name]))]
    if values["search"] is True and "key" not in values:
        faults.append(
            "search: the build can index only notes that it has pulled, "
            "so give the master's key too"
        )
    if faults:
        raise Failure(f"The options of mirrornotes are wrong. {'; '.join(faults)}.")
    master = values["master"].rstrip("/")
    return Options(
        bundle=values.get("bundle", f"{master}/bundle").rstrip("/") + "/",
        key=values.get("key"),
        source=values.get("source", f"{master}/bundle.git"),
        search=values["search"],
        version=values.get("version"),
    )


def fault_in(name: str, value: object) -> str | None:
    if name == "search":
        return None if isinstance(value, bool) else "give true or false"
    if name not in OPTION_FORMS:
        return f"there is no such option, only {', '.join(OPTION_FORMS)} and search"
    pattern, remedy = OPTION_FORMS[name]
    return None if isinstance(value, str) and re.fullmatch(pattern, value) else remedy


def page_key(path: str) -> str:
    """What the script makes of this path, which is counted from the top of the built site."""
    name = re.sub(r"(^|/)index\.(html?|php)$|\.(html?|php)$", "", path)
    return unicodedata.normalize("NFC", re.sub(r"^[\s/]+|[\s/]+$", "", name)) or "index"


def placeholder(key: str, version: str | None, language: str | None) -> str:
    attributes = {
        "data-mirrornotes": f"/{key}" if UNFILLED.search(key) else key,
        "data-docs-version": version,
        "data-language": language and language.replace("_", "-"),
    }
    written = [f'{name}="{html.escape(value)}"' for name, value in attributes.items() if value]
    return f"<div {' '.join(written)}></div>"


def read_the_docs_version() -> str | None:
    # The "version" of a pull request's preview is its number.
    if os.environ.get("READTHEDOCS_VERSION_TYPE") == "external":
        return None
    return os.environ.get("READTHEDOCS_VERSION")


class PulledNotes:
    """The notes as they were when the build began, in a folder that goes when this object does."""

    def __init__(self, options: Options) -> None:
        scratch = tempfile.mkdtemp(prefix="mirrornotes-")
        weakref.finalize(self, shutil.rmtree, scratch, ignore_errors=True)
        self.options = options
        self.folder = Path(scratch, "bundle")
        run_mirror("pull", options.source, str(self.folder), f"--key={options.key}", "--stateless")

    def text_of(self, key: str) -> str:
        """What the notes of a page say, for a search index."""
        page_id = hashlib.sha256(key.encode()).hexdigest()[:32]
        file = self.folder / "pages" / page_id[:2] / f"{page_id}.json"
        notes = json.loads(file.read_bytes())["notes"] if file.exists() else []
        text = "\n\n".join(note["text"] for note in notes if note["text"])
        # Some themes show a search result's text as HTML, and strangers wrote this one.
        return re.sub(r"[<>&]", " ", text)

    def add_to(self, site: Path, site_url: str | None) -> None:
        """Writes the notes into the built pages."""
        copy = site / BUNDLE_FOLDER
        # A build need not empty its folder, and a removed note must not stay in it.
        for old in list(copy.rglob("*")):
            if CONTENT_PATH.fullmatch(old.relative_to(copy).as_posix()):
                old.unlink()
        shutil.copytree(self.folder, copy, dirs_exist_ok=True)

        served_at = os.environ.get("READTHEDOCS_CANONICAL_URL") or site_url
        if served_at:
            base = urlsplit(served_at).path.rstrip("/") + "/"
            place = ["--base", base, "--url", f"{base}{BUNDLE_FOLDER}/"]
        else:
            # Nothing says where the copy will be served, but the script's folder is known.
            place = ["--url", self.options.bundle]
        warnings = run_mirror("inject", str(site), "--from", str(copy), *place, "--no-script")
        for warning in warnings.splitlines():
            log.warning("mirrornotes: %s", warning)


def pull_for_build(options: Options) -> PulledNotes | None:
    """Gives nothing without a key, or if the pull fails: the site then has the script alone."""
    if options.key is None:
        return None
    try:
        return PulledNotes(options)
    except Failure as error:
        log.warning(
            "mirrornotes: The notes could not be pulled, so only the script will show them. %s",
            error,
        )
        return None


def run_mirror(*arguments: str) -> str:
    """Runs a mirror's command, and gives its warnings."""
    result = subprocess.run(
        [*mirror_program(), *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if result.returncode != 0:
        raise Failure(result.stderr.strip() or f"{arguments[0]} ended with {result.returncode}.")
    return result.stderr


def mirror_program() -> list[str]:
    beside = Path(__file__).absolute().with_name("mirror.cjs")
    if beside.exists():
        if node := shutil.which("node"):
            return [node, str(beside)]
        raise Failure(f"{beside} needs Node, which is not on the PATH.")
    if installed := shutil.which("mirrornotes"):
        return [installed]
    raise Failure(f"Save the master's /mirror.cjs as {beside}, or install mirrornotes.")
