module example.com/prey

go 1.24
