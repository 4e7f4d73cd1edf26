bin/bot: obj/main.o obj/brain.o | bin
	$(CC) -o $@ $^

obj/%.o: src/%.c
	$(CC) -MMD -Iinclude -c -o $@ $<

bin:
	mkdir bin

-include obj/*.d
