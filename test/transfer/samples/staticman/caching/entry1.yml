_id: a1
_parent: "https://docs.example.org/guide/caching.html"
message: "Line one.\r\n\r\nLine two."
name: Reader 1
email: 00000000000000000000000000000001
date: 1633233191
