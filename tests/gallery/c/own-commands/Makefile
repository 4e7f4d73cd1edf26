bot: bot.o brain.o
