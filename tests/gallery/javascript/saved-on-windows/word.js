module.exports = "naïve";
