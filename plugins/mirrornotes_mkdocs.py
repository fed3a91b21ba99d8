"""Reader notes from mirrornotes on every page of an MkDocs site.

Save this file beside mkdocs.yml, and add there:

    hooks: [mirrornotes_mkdocs.py]

The options (master, bundle, key, source, search, version) go under `extra.mirrornotes`. A page
with `mirrornotes: false` in its front matter gets no notes.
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
from urllib.parse import urljoin, urlsplit

from mkdocs.exceptions import PluginError as Failure
from mkdocs.plugins import event_priority

if TYPE_CHECKING:
    from mkdocs.config.defaults import MkDocsConfig
    from mkdocs.structure.pages import Page

# The default of the option `master`. A master fills it in when it serves this file.
MASTER = ""

# After other plugins: the search must have read a page, and Material's privacy plugin must not
# copy our script, which finds the notes beside its own URL.
LAST = -100
SEARCH_TEXT = re.compile(r"<!--mirrornotes-search-->.*<!--/mirrornotes-search-->", re.DOTALL)


class Build:
    """What one event leaves for the next."""

    options: Options
    pulled: PulledNotes | None = None
    is_preview = False


build = Build()


def on_startup(command: str, **_: object) -> None:
    build.is_preview = command == "serve"


def on_pre_build(config: MkDocsConfig) -> None:
    given = config.extra.get("mirrornotes")
    build.options = check_options({} if given is None else given)
    # `mkdocs serve` builds at every save, which should not wait for the network.
    build.pulled = None if build.is_preview else pull_for_build(build.options)


@event_priority(LAST)
def on_page_content(content: str, page: Page, **_: object) -> str:
    """Lends the page its notes' text until the search plugin has read it."""
    if not (build.options.search and build.pulled and takes_notes(page)):
        return content
    text = html.escape(build.pulled.text_of(page_key(page.file.dest_uri)))
    if not text:
        return content
    return f"{content}<!--mirrornotes-search-->\n<p>{text}</p><!--/mirrornotes-search-->"


@event_priority(LAST)
def on_page_context(_context: object, page: Page, config: MkDocsConfig, **_: object) -> None:
    """The end of the content is the one place that every theme has."""
    page.content = SEARCH_TEXT.sub("", page.content or "")
    if takes_notes(page) and not OWN_PLACEHOLDER.search(page.content):
        page.content += placeholder_of(page, config)


@event_priority(LAST)
def on_post_page(output: str, page: Page, config: MkDocsConfig) -> str:
    element = placeholder_of(page, config)
    # Plugins that make a feed or a PDF read the content later.
    page.content = (page.content or "").removesuffix(element)
    before, found, after = output.partition(element)
    # Material has more to say about the page, such as its date, before the place for comments.
    if found and "md-content__inner" in before and "</article>" in after:
        output = before + after.replace("</article>", f"{element}</article>", 1)
    return with_script(output)


@event_priority(LAST)
def on_post_template(output: str, template_name: str, **_: object) -> str:
    """With instant navigation, a reader who starts on the 404 page never loads another."""
    return with_script(output) if template_name == "404.html" else output


@event_priority(LAST)
def on_post_build(config: MkDocsConfig) -> None:
    pulled, build.pulled = build.pulled, None
    if pulled:
        pulled.add_to(Path(config.site_dir), site_url_of(config))


def takes_notes(page: Page) -> bool:
    # Material's blog lists its posts on pages that it makes from this template.
    is_list = page.meta.get("template") == "blog.html"
    is_special = page_key(page.file.dest_uri) in ERROR_AND_PRINT_PAGES
    return bool(page.meta.get("mirrornotes", not (is_list or is_special)))


def placeholder_of(page: Page, config: MkDocsConfig) -> str:
    version = (
        build.options.version or os.environ.get("MIKE_DOCS_VERSION") or read_the_docs_version()
    )
    return placeholder(page_key(page.file.dest_uri), version, language_of(config))


def language_of(config: MkDocsConfig) -> str:
    # Material has a setting of its own.
    theme = config.theme
    language = str(theme["language"] if "language" in theme else theme["locale"])
    # English is also what a theme says when nobody has set its language.
    return os.environ.get("READTHEDOCS_LANGUAGE", language) if language == "en" else language


def site_url_of(config: MkDocsConfig) -> str | None:
    version = os.environ.get("MIKE_DOCS_VERSION")
    if not (version and config.site_url):
        return config.site_url
    # mike has added the canonical version to the URL, which may be another than this one.
    return urljoin(config.site_url.rstrip("/"), version)


def with_script(output: str) -> str:
    tag = f'<script src="{html.escape(build.options.script_url)}" defer></script>'
    if "</head>" in output:
        return output.replace("</head>", f"{tag}</head>", 1)
    # A minifier may have dropped the end tag. An empty page must stay so, or it would be written.
    return output + tag if output.strip() else output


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
