message: A comment with no id.
name: Reader 6
replying_to: ""
date: "2017-05-10T12:00:00"
