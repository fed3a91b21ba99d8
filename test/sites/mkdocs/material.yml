INHERIT: base.yml
theme:
  name: material
  language: !ENV DOCS_LANGUAGE
  font: false
  features: [navigation.instant, navigation.footer, content.code.copy]
  palette:
    - scheme: default
      toggle: { icon: material/weather-night, name: Go dark }
    - scheme: slate
      toggle: { icon: material/weather-sunny, name: Go light }
markdown_extensions: [pymdownx.highlight, pymdownx.superfences]
