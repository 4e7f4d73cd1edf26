/* Keeps Wine's desktop process running. If Java had to start that, it would inherit Java's output,
 * and the arena would wait for ever for the end of `java -version`. */
#include <windows.h>

int main(void) {
    GetDesktopWindow();
    Sleep(INFINITE);
}
