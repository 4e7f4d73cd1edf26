all: bot book.txt

bot: bot.c

book.txt: openings.txt
	sort openings.txt > $@
