bot: main.c \
  brain.c
	$(CC) -o bot $^
