_id: a2
_parent: "https://docs.example.org/guide/caching.html"
replying_to_uid: a1
message: A reply by id.
name: Reader 2
date: 1633233291
