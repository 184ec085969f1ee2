/* Walks a node's formats, sizes and intervals WALKS times, and prints "modes ioctls ms ms ...". */
#include <fcntl.h>
#include <linux/videodev2.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <time.h>

static int fd, calls;

static int ask(unsigned long request, void *argument)
{
	calls++;
	return ioctl(fd, request, argument) == 0;
}

static int walk(void)
{
	int modes = 0;

	calls = 0;
	for (struct v4l2_fmtdesc f = { .type = V4L2_BUF_TYPE_VIDEO_CAPTURE }; ask(VIDIOC_ENUM_FMT, &f); f.index++) {
		for (struct v4l2_frmsizeenum s = { .pixel_format = f.pixelformat }; ask(VIDIOC_ENUM_FRAMESIZES, &s); s.index++) {
			struct v4l2_frmivalenum i = { .pixel_format = f.pixelformat, .width = s.discrete.width, .height = s.discrete.height };

			for (; ask(VIDIOC_ENUM_FRAMEINTERVALS, &i); i.index++)
				modes++;
		}
	}
	return modes;
}

int main(int argc, char **argv)
{
	if (argc != 3 || (fd = open(argv[1], O_RDWR)) < 0) {
		fputs("usage: modes /dev/videoN WALKS\n", stderr);
		return 2;
	}
	printf("%d", walk());
	printf(" %d", calls);
	for (int left = atoi(argv[2]); left > 0; left--) {
		struct timespec start, end;

		clock_gettime(CLOCK_MONOTONIC, &start);
		walk();
		clock_gettime(CLOCK_MONOTONIC, &end);
		printf(" %.3f", (end.tv_sec - start.tv_sec) * 1e3 + (end.tv_nsec - start.tv_nsec) / 1e6);
	}
	return 0;
}
