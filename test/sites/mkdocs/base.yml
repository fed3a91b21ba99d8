site_name: Teapot
site_url: !ENV SITE_URL
nav:
  - index.md
  - guide/install.md
  - guide/usage.md
  - guide/größe.md
  - licence.md

hooks: [mirrornotes_mkdocs.py]
extra:
  mirrornotes:
    master: !ENV NOTES_MASTER
    key: !ENV NOTES_KEY
    search: !ENV NOTES_SEARCH
