INHERIT: base.yml
theme:
  name: readthedocs
  locale: !ENV DOCS_LANGUAGE
  # It comes from a CDN.
  highlightjs: false
