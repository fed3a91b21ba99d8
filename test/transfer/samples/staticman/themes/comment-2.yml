message: A reply by position.
name: Reader 7
replying_to: "1"
date: "2017-05-11T12:09:22.946Z"
