# Makes the files of this folder, and the samples hake.RData and hake_inputs.RData, from simulated stocks: Rscript make.R
# It needs only base R. The classes have FLR's names and slots, so their objects are saved as FLR's are.
# answers.csv holds sums that are worked out here, part by part.

set.seed(21)
ages <- 1:6
years <- 2005:2020

FLQuant <- setClass("FLQuant", contains = "array", representation(units = "character"))
stock_slots <- c("catch", "catch.n", "catch.wt", "discards", "discards.n", "discards.wt", "landings", "landings.n",
                 "landings.wt", "stock", "stock.n", "stock.wt", "m", "mat", "harvest", "harvest.spwn", "m.spwn")
index_slots <- c("index", "index.var", "catch.n", "effort")
slots_of <- function(quants, ...) c(sapply(quants, function(x) "FLQuant"), name = "character", range = "numeric", ...)
FLStock <- setClass("FLStock", slots = slots_of(stock_slots))
FLIndex <- setClass("FLIndex", slots = slots_of(index_slots, type = "character"))
FLIndexBiomass <- setClass("FLIndexBiomass", slots = slots_of(index_slots))
FLStocks <- setClass("FLStocks", contains = "list", representation(names = "character"))
FLIndices <- setClass("FLIndices", contains = "list", representation(names = "character"))

noise <- function(sd, count = length(ages) * length(years)) exp(rnorm(count, 0, sd))
by_age <- function(values) matrix(values, length(ages), length(years))

# One sex or area, as matrices by age and year. It has a list of those for each season.
simulate <- function(size = 1, m = c(0.4, 0.3, 0.25, 0.2, 0.2, 0.2), growth = 1, effort = 1, seasons = 1,
                     plus_group = TRUE, spawning = 1) {
  level <- effort * seq(0.3, 0.6, length.out = length(years)) * noise(0.1, length(years))
  f <- outer(c(0.15, 0.5, 0.9, 1, 1, 1), level) * noise(0.05)
  weight <- growth * by_age(c(0.1, 0.3, 0.6, 1, 1.4, 2)) * noise(0.05)
  m <- by_age(m) * rep(noise(0.05, length(years)), each = length(ages))
  n <- by_age(size * 10000 * exp(-0.55 * (ages - 1)))
  n[1, ] <- size * 10000 * noise(0.4, length(years))
  for (y in seq_along(years)[-1]) {
    left <- n[, y - 1] * exp(-f[, y - 1] - m[, y - 1])
    n[-1, y] <- left[-6] + c(0, 0, 0, 0, if (plus_group) left[6] else 0)
  }
  fished <- seq_len(seasons) / sum(seq_len(seasons))
  lapply(seq_len(seasons), function(s) {
    own_f <- f * fished[s]
    own_m <- m / seasons
    start <- n * exp(-f * sum(fished[seq_len(s - 1)]) - own_m * (s - 1))
    caught <- start * own_f / (own_f + own_m) * (1 - exp(-own_f - own_m))
    landed <- pmin(by_age(c(0.3, 0.7, 0.9, 0.9, 0.9, 0.9)) * noise(0.03), 1)
    own_weight <- weight * (1 + 0.1 * (s - 1))
    list(stock.n = start, harvest = own_f, m = own_m, stock.wt = own_weight, catch.n = caught,
         landings.n = caught * landed, discards.n = caught * (1 - landed), landings.wt = 1.2 * own_weight,
         discards.wt = 0.8 * own_weight, catch.wt = own_weight * (1.2 * landed + 0.8 * (1 - landed)),
         mat = by_age(c(0.05, 0.3, 0.7, 0.9, 0.95, 0.95)) * (s == spawning), harvest.spwn = by_age(0.2),
         m.spwn = by_age(0.25))
  })
}

quant <- function(values, units, age = ages, unit = "unique", season = "all", area = "unique", iter = 1) {
  labels <- lapply(list(age = age, year = years, unit = unit, season = season, area = area, iter = iter), as.character)
  FLQuant(array(values, lengths(labels, use.names = FALSE), labels), units = units)
}

# `parts` run over the units first, then the seasons, areas and iterations.
as_stock <- function(parts, name, plus_group = 6, ...) {
  units <- c(stock.n = "1000", catch.n = "1000", landings.n = "1000", discards.n = "1000", harvest = "f", m = "m",
             stock.wt = "kg", catch.wt = "kg", landings.wt = "kg", discards.wt = "kg", mat = "", harvest.spwn = "",
             m.spwn = "")
  slots <- sapply(names(units), function(s) quant(sapply(parts, `[[`, s), units[[s]], ...), simplify = FALSE)
  for (s in c("catch", "landings", "discards", "stock")) {
    totals <- sapply(parts, function(part) colSums(part[[paste0(s, ".n")]] * part[[paste0(s, ".wt")]]))
    slots[[s]] <- quant(totals, "t", "all", ...)
  }
  range <- c(min = 1, max = 6, plusgroup = plus_group, minyear = 2005, maxyear = 2020, minfbar = 2, maxfbar = 4)
  do.call(FLStock, c(slots, list(name = name, range = range)))
}

ssb <- function(p) colSums(p$stock.n * p$stock.wt * p$mat * exp(-p$harvest * p$harvest.spwn - p$m * p$m.spwn))
survivors <- function(p, plus_group = TRUE) {
  left <- (p$stock.n * exp(-p$harvest - p$m))[, length(years)]
  left[-6] + c(0, 0, 0, 0, if (plus_group) left[6] else 0)
}
answers <- NULL
record <- function(name, parts, last = parts, mean_f = mean(rowSums(sapply(parts, function(p) p$harvest[2:4, 16]))),
                   plus_group = TRUE) {
  left <- rowSums(sapply(last, survivors, plus_group))
  answers <<- rbind(answers, data.frame(
    name = name, ssb = sum(sapply(parts, ssb)[16, ]), mean_f = mean_f, age_2 = left[1], age_6 = left[5],
    catch = sum(sapply(parts, function(p) sum((p$catch.n * p$catch.wt)[, 16])))
  ))
}

whole <- simulate()
hake <- as_stock(whole, "Hake")
record("hake", whole)
save(hake, file = "hake.RData")
save(hake, file = "../../../decks/hake.RData")
saveRDS(hake, "hake_ascii.rds", ascii = TRUE, compress = "bzip2", version = 2)

short <- simulate(size = 3, plus_group = FALSE)
record("sole", short, plus_group = FALSE)
saveRDS(FLStocks(list(hake, as_stock(short, "Sole", NA)), names = c("hke.27", "sol.27")), "stocks.rds", compress = "xz")

as_rate <- hake
as_rate@harvest <- quant(whole[[1]]$catch.n / whole[[1]]$stock.n, "hr")
in_grams <- hake
in_grams@catch.wt <- quant(1000 * whole[[1]]$catch.wt, "g")
save(as_rate, in_grams, file = "units.RData", compress = "xz")

quarters <- simulate(seasons = 4, spawning = 2)
record("seasons", quarters, quarters[4])
saveRDS(as_stock(quarters, "Sprat", season = 1:4), "seasons.rds", compress = "xz")

sexes <- c(simulate(), simulate(m = c(0.6, 0.5, 0.5, 0.45, 0.45, 0.45), growth = 0.6, effort = 0.5))
record("sexes", sexes, mean_f = NA)
record("females", sexes[1])
saveRDS(as_stock(sexes, "Plaice", unit = c("F", "M")), "sexes.rds", compress = "xz")

drawn <- lapply(c(0.7, 0.9, 1, 1.2, 1.5), function(size) modifyList(whole[[1]], list(stock.n = size * whole[[1]]$stock.n)))
iterations <- hake
iterations@stock.n <- quant(sapply(drawn, `[[`, "stock.n"), "1000", iter = 1:5)
saveRDS(iterations, "iterations.rds", compress = "xz")

# Data that are yet to be assessed. The surveys have no error, so an assessment should find `whole` again.
true <- whole[[1]]
present <- function(time) true$stock.n * exp(-time * (true$harvest + true$m))
as_index <- function(class, values, age, time, ...) {
  range <- c(min = 1, max = if (is.numeric(age)) max(age) else 6, plusgroup = NA, startf = time, endf = time)
  class(index = quant(values, "NA", age), index.var = quant(NA_real_, "NA", age), catch.n = quant(NA_real_, "NA", age),
        effort = quant(1, "NA", "all"), name = "", range = range, ...)
}
stock <- hake
stock@stock.n <- quant(NA_real_, "1000")
stock@harvest <- quant(NA_real_, "f")
autumn <- as_index(FLIndex, 0.01 * present(0.75)[1:5, ], 1:5, 0.75, type = "numbers")
acoustic <- as_index(FLIndexBiomass, 0.1 * colSums(present(0.5) * true$stock.wt), "all", 0.5)
indices <- FLIndices(list(autumn, acoustic), names = c("Autumn", "Acoustic"))
save(stock, indices, file = "inputs.RData", compress = "xz")

# SAM's two lists, with noise, and the same data as plain tables.
across <- function(values) matrix(t(values), length(years), dimnames = list(years, seq_len(nrow(values))))
by_fleet <- function(values) array(across(values), c(length(years), 6, 1), list(years, ages, "Residual catch"))
caught <- true$catch.n * noise(0.15)
surveyed <- (0.01 * present(0.75) * noise(0.25))[1:5, ]
cells <- function(fleet, age) as.matrix(expand.grid(age = age, year = years, fleet = fleet)[c("year", "fleet", "age")])
data <- structure(list(
  noFleets = 2L, fleetTypes = c(0L, 2L), sampleTimes = c(0, 0.75), years = years, aux = rbind(cells(1, ages), cells(2, 1:5)),
  logobs = log(c(caught, surveyed)), weight = c(rep(NA, 96), 0.25, rep(NA, 79)), propMat = across(true$mat),
  stockMeanWeight = across(true$stock.wt), catchMeanWeight = by_fleet(true$catch.wt), natMor = across(true$m),
  propF = by_fleet(true$harvest.spwn), propM = across(true$m.spwn), corList = list()
), fleetNames = c("Residual catch", "Autumn"))
conf <- list(
  minAge = 1L, maxAge = 6L, maxAgePlusGroup = c(1L, 0L), keyLogFsta = rbind(c(0, 1, 2, 3, 3, 3), -1), corFlag = 1,
  keyLogFpar = rbind(-1, c(0, 0, 1, 1, 1, -1)), obsCorStruct = factor(c("ID", "ID"), c("ID", "AR", "US")),
  keyCorObs = matrix(NA_integer_, 2, 5), fbarRange = c(3, 5), constRecBreaks = numeric(0)
)
saveRDS(list(data = data, conf = conf), "sam.rds", compress = "xz")
fit <- structure(list(data = data, conf = conf, obj = list(fn = compiler::cmpfun(function(x) x), memory = raw(4))), class = "sam")
save(fit, file = "sam_fit.RData", compress = "xz")

stock@catch.n <- quant(caught, "1000")
stock@landings.n <- quant(caught * true$landings.n / true$catch.n, "1000")
stock@discards.n <- quant(caught * true$discards.n / true$catch.n, "1000")
indices <- FLIndices(list(as_index(FLIndex, surveyed, 1:5, 0.75, type = "numbers")), names = "Autumn")
save(stock, indices, file = "../../../decks/hake_inputs.RData", compress = "xz")

catch <- across(caught)
survey <- data.frame(survey = factor("Autumn"), year = rep(years, each = 5), age = 1:5, timing = 0.75, index = c(surveyed))
pairs <- data.frame(stock = rep(c("hake", "sole"), each = 16), year = years, ssb = c(ssb(true), ssb(short[[1]])),
                    recruits = c(true$stock.n[1, ], short[[1]]$stock.n[1, ]))
save(catch, survey, file = "tables.RData", compress = "xz")
saveRDS(pairs, "pairs.rds", compress = FALSE)
write.csv(pairs, "pairs.csv", row.names = FALSE)
saveRDS(data.frame(year = 1:2e9), "long_sequence.rds")
write.csv(answers, "answers.csv", row.names = FALSE)
