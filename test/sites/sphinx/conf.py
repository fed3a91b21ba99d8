import json
import os
import sys

sys.path.insert(0, os.path.dirname(__file__))

project = "Teapot"
version = "2.0"
extensions = ["mirrornotes_sphinx"]
mirrornotes = json.loads(os.environ["NOTES_OPTIONS"])
