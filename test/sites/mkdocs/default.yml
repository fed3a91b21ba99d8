INHERIT: base.yml
theme:
  name: mkdocs
  locale: !ENV DOCS_LANGUAGE
  # It comes from a CDN.
  highlightjs: false
