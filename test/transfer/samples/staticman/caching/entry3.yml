_id: a3
_parent: "https://docs.example.org/guide/caching.html"
replying_to_uid: gone
message: A reply whose parent is missing.
name: Reader 3
date: 1633233391
