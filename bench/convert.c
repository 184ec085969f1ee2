/* Converts a 1920x1080 frame with libyuv COUNT times, into a buffer that exists, and prints "ms ms ...". */
#include <libyuv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { WIDTH = 1920, HEIGHT = 1080 };

static uint8_t frame[WIDTH * HEIGHT * 3], rgba[WIDTH * HEIGHT * 4];

int main(int argc, char **argv)
{
	if (argc != 3) {
		fputs("usage: convert YUYV|NV12|RGB3 COUNT\n", stderr);
		return 2;
	}
	for (size_t at = 0; at < sizeof(frame); at++)
		frame[at] = rand();
	for (int left = atoi(argv[2]); left > 0; left--) {
		struct timespec start, end;

		clock_gettime(CLOCK_MONOTONIC, &start);
		/* For YUYV libyuv has only the order BGRA, which is the same work. */
		if (strcmp(argv[1], "YUYV") == 0)
			YUY2ToARGB(frame, WIDTH * 2, rgba, WIDTH * 4, WIDTH, HEIGHT);
		else if (strcmp(argv[1], "RGB3") == 0)
			RGB24ToARGB(frame, WIDTH * 3, rgba, WIDTH * 4, WIDTH, HEIGHT);
		else
			NV12ToABGR(frame, WIDTH, frame + WIDTH * HEIGHT, WIDTH, rgba, WIDTH * 4, WIDTH, HEIGHT);
		clock_gettime(CLOCK_MONOTONIC, &end);
		printf("%.4f ", (end.tv_sec - start.tv_sec) * 1e3 + (end.tv_nsec - start.tv_nsec) / 1e6);
	}
	return 0;
}
