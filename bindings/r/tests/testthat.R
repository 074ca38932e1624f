library(testthat)
library(tabufolio)

test_check("tabufolio")
