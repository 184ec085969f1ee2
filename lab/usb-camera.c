// SPDX-License-Identifier: MIT
/*
 * A USB 2.0 webcam for the lab's guest, to which the unmodified uvcvideo driver binds.
 *
 * It gives one end of a socket pair to vhci-hcd, and answers USB/IP on the other as a UVC 1.1 camera with a bulk
 * endpoint. Once the nodes exist it prints "PID VIDEO MEDIA" and goes into the background. Killing it unplugs it,
 * and SIGUSR1 hangs its firmware or revives it. README.md has the flags.
 */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <glob.h>
#include <linux/usb/ch9.h>
#include <linux/usb/video.h>
#include <poll.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>
#include <time.h>
#include <unistd.h>

#define COUNT(array) (int)(sizeof(array) / sizeof(*(array)))
#define VHCI "/sys/devices/platform/vhci_hcd.0"
#define USAGE "usage: usb-camera [--port N] [--log FILE] [--delay MS] [--stall CONTROL] [--no-dht]\n" \
	      "                  [--short-every N] [--error-every N] [--stop-after N]"

enum { CAMERA = 1, PROCESSING, EXTENSION, OUTPUT };      /* units */
enum { CONTROL_EP, VIDEO_EP, STATUS_EP };                /* the last is polled, and never has news */
enum { YUYV = 1, MJPEG };                                /* format indexes */
enum { WRONG_STATE = 2, OUT_OF_RANGE = 4, INVALID = 6 }; /* UVC's reasons for a stall */
enum { SUBMIT = 1, UNLINK, SUBMITTED, UNLINKED };        /* USB/IP messages */
enum { PAYLOAD = 16384, HEADER = 12, CLOCK_HZ = 1000000, STALL = -1 };

/* In units of 100 ns: 30, 20, 15, 10, 7.5 and 5 fps. A size has those from its `fastest` in each format on. */
static const int intervals[] = { 333333, 500000, 666666, 1000000, 1333333, 2000000 };
static const struct size {
	int width, height, fastest[2];
} sizes[] = { { 640, 480 }, { 160, 120 }, { 320, 240 }, { 640, 360 }, { 1280, 720, { 3, 0 } }, { 1920, 1080, { 5, 0 } } };

/* Named as v4l2-ctl names them. A control with a `manual` value is settable while the one before it has that value. */
static struct control {
	const char *name;
	int unit, selector, bit, bytes, min, max, step, initial, manual, value;
} controls[] = {
	{ "brightness", PROCESSING, UVC_PU_BRIGHTNESS_CONTROL, 0, 2, -64, 64, 1, 0, -1 },
	{ "contrast", PROCESSING, UVC_PU_CONTRAST_CONTROL, 1, 2, 0, 95, 1, 32, -1 },
	{ "power_line_frequency", PROCESSING, UVC_PU_POWER_LINE_FREQUENCY_CONTROL, 10, 1, 0, 2, 1, 1, -1 },
	{ "white_balance_automatic", PROCESSING, UVC_PU_WHITE_BALANCE_TEMPERATURE_AUTO_CONTROL, 12, 1, 0, 1, 1, 1, -1 },
	{ "white_balance_temperature", PROCESSING, UVC_PU_WHITE_BALANCE_TEMPERATURE_CONTROL, 6, 2, 2800, 6500, 10, 4600, 0 },
	{ "auto_exposure", CAMERA, UVC_CT_AE_MODE_CONTROL, 1, 1, 1, 8, 1 | 8, 8, -1 }, /* manual, aperture priority */
	{ "exposure_time_absolute", CAMERA, UVC_CT_EXPOSURE_TIME_ABSOLUTE_CONTROL, 3, 4, 1, 5000, 1, 156, 1 },
};

static int port = 1, delay, no_dht, short_every, error_every, stop_after = -1, log_fd = -1;
static struct control *stalling;
static int host, last_error;
static volatile sig_atomic_t hung;
static const struct uvc_streaming_control initial = { .bFormatIndex = YUYV, .bFrameIndex = 1 };
static struct uvc_streaming_control probed, committed;
static struct { bool on; int count, length, sent; int64_t due; } stream;
static uint8_t frame[1920 * 1080 * 2], *out;

/* The requests that the host waits for, oldest first. */
static struct urb {
	uint32_t id, endpoint, in, length;
	int64_t since;
	struct usb_ctrlrequest setup;
	uint8_t data[1024];
} urbs[32];
static int waiting;

static int64_t microseconds(void)
{
	struct timespec now;
	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

/* Writes fields at `out`. Each is a digit for that many bytes, little-endian, or B for two bytes, big-endian. */
static void put(const char *fields, ...)
{
	va_list values;
	va_start(values, fields);
	for (; *fields; fields++) {
		uint32_t value = va_arg(values, uint32_t);
		if (*fields == 'B') *out++ = value >> 8, *out++ = value;
		else for (int i = 0; i < *fields - '0'; i++) *out++ = value >> 8 * i;
	}
	va_end(values);
}

/* ---- Descriptors ---- */

#define DESCRIBE(type, fields, ...) do { uint8_t *at = out++; put("1" fields, type, __VA_ARGS__); *at = out - at; } while (0)
#define CLASS(subtype, fields, ...) DESCRIBE(USB_DT_CS_INTERFACE, "1" fields, subtype, __VA_ARGS__)

/* Fills in a wTotalLength, `offset` bytes into the descriptor at `start`. */
static void total(uint8_t *start, int offset)
{
	start[offset] = out - start, start[offset + 1] = (out - start) >> 8;
}

static int control_bits(int unit)
{
	int bits = 0;
	for (int i = 0; i < COUNT(controls); i++) bits |= (controls[i].unit == unit) << controls[i].bit;
	return bits;
}

static void describe_sizes(int format)
{
	for (int i = 0; i < COUNT(sizes); i++) {
		int first = sizes[i].fastest[format - 1], bytes = sizes[i].width * sizes[i].height * 2;
		uint8_t *start = out;
		CLASS(format == YUYV ? UVC_VS_FRAME_UNCOMPRESSED : UVC_VS_FRAME_MJPEG, "112244441", i + 1, 0, sizes[i].width,
		      sizes[i].height, bytes * 8 * 5, bytes * 8 * (10000000 / intervals[first]), bytes, intervals[first],
		      COUNT(intervals) - first);
		for (int j = first; j < COUNT(intervals); j++) put("4", intervals[j]);
		*start = out - start;
	}
	CLASS(UVC_VS_COLORFORMAT, "111", 1, 1, 4); /* sRGB, BT.709, BT.601 */
}

static void describe_configuration(void)
{
	uint8_t *start = out, *header;
	DESCRIBE(USB_DT_CONFIG, "211111", 0, 2, 1, 0, USB_CONFIG_ATT_ONE, 250);
	DESCRIBE(USB_DT_INTERFACE_ASSOCIATION, "111111", 0, 2, USB_CLASS_VIDEO, UVC_SC_VIDEO_INTERFACE_COLLECTION, 0, 2);

	DESCRIBE(USB_DT_INTERFACE, "1111111", 0, 0, 1, USB_CLASS_VIDEO, UVC_SC_VIDEOCONTROL, 0, 2);
	header = out;
	CLASS(UVC_VC_HEADER, "22411", 0x0110, 0, CLOCK_HZ, 1, 1);
	CLASS(UVC_VC_INPUT_TERMINAL, "121122213", CAMERA, UVC_ITT_CAMERA, 0, 0, 0, 0, 0, 3, control_bits(CAMERA));
	CLASS(UVC_VC_PROCESSING_UNIT, "1121311", PROCESSING, CAMERA, 0, 3, control_bits(PROCESSING), 0, 0);
	CLASS(UVC_VC_EXTENSION_UNIT, "14444111111", EXTENSION, 1, 2, 3, 4, 0, 1, PROCESSING, 1, 0, 0);
	CLASS(UVC_VC_OUTPUT_TERMINAL, "12111", OUTPUT, UVC_TT_STREAMING, 0, EXTENSION, 0);
	total(header, 5);
	DESCRIBE(USB_DT_ENDPOINT, "1121", USB_DIR_IN | STATUS_EP, USB_ENDPOINT_XFER_INT, 16, 8);
	DESCRIBE(USB_DT_CS_ENDPOINT, "12", UVC_EP_INTERRUPT, 16);

	DESCRIBE(USB_DT_INTERFACE, "1111111", 1, 0, 1, USB_CLASS_VIDEO, UVC_SC_VIDEOSTREAMING, 0, 0);
	header = out;
	CLASS(UVC_VS_INPUT_HEADER, "12111111111", 2, 0, USB_DIR_IN | VIDEO_EP, 0, OUTPUT, 0, 0, 0, 1, 0, 0);
	CLASS(UVC_VS_FORMAT_UNCOMPRESSED, "114444111111", YUYV, COUNT(sizes), /* YUY2's GUID: */ 0x32595559, 0x00100000,
	      0xaa000080, 0x719b3800, 16, 1, 0, 0, 0, 0);
	describe_sizes(YUYV);
	CLASS(UVC_VS_FORMAT_MJPEG, "11111111", MJPEG, COUNT(sizes), 0, 1, 0, 0, 0, 0);
	describe_sizes(MJPEG);
	total(header, 4);
	DESCRIBE(USB_DT_ENDPOINT, "1121", USB_DIR_IN | VIDEO_EP, USB_ENDPOINT_XFER_BULK, 512, 0);
	total(start, 2);
}

/* ---- Requests. Each writes its answer at `out`, and gives 0 or STALL ---- */

static int standard_request(const struct usb_ctrlrequest *setup)
{
	static const char *const strings[] = { "\t", "Lab", "Lab USB Camera", "0001" }; /* the first is English, 0x09 */
	int type = setup->wValue >> 8, index = setup->wValue & 0xff;

	if (setup->bRequest == USB_REQ_GET_STATUS) put("2", 0);
	/* The host stops a bulk stream by clearing the endpoint's halt. */
	if (setup->bRequest == USB_REQ_CLEAR_FEATURE || setup->bRequest == USB_REQ_SET_INTERFACE) stream.on = false;
	if (setup->bRequest != USB_REQ_GET_DESCRIPTOR) return 0;

	if (type == USB_DT_DEVICE) { /* 1209:0001 is set aside for tests, so the driver has no quirks for it */
		DESCRIBE(type, "211112221111", 0x0200, USB_CLASS_MISC, 2, 1, 64, 0x1209, 0x0001, 0x0100, 1, 2, 3, 1);
	} else if (type == USB_DT_CONFIG) {
		describe_configuration();
	} else if (type == USB_DT_STRING && index < COUNT(strings)) {
		put("11", 2 + 2 * (int)strlen(strings[index]), type);
		for (const char *c = strings[index]; *c; c++) put("2", index ? *c : 0x0409);
	} else {
		return STALL;
	}
	return 0;
}

static int refuse(int reason)
{
	last_error = reason;
	return STALL;
}

static int control_request(int request, struct control *control, const uint8_t *data)
{
	const char field[] = { '0' + control->bytes, 0 };
	bool has_auto = control->manual >= 0, is_auto = has_auto && control[-1].value != control->manual;
	int value = control->bytes == 1 ? *data : (int16_t)(data[0] | data[1] << 8);

	switch (request) {
	case UVC_GET_MIN: put(field, control->min); return 0;
	case UVC_GET_MAX: put(field, control->max); return 0;
	case UVC_GET_RES: put(field, control->step); return 0;
	case UVC_GET_DEF: put(field, control->initial); return 0;
	case UVC_GET_INFO:
		put("1", UVC_CONTROL_CAP_GET | UVC_CONTROL_CAP_SET | has_auto * UVC_CONTROL_CAP_AUTOUPDATE |
			 is_auto * UVC_CONTROL_CAP_DISABLED);
		return 0;
	case UVC_GET_CUR:
		if (control == stalling) return refuse(INVALID);
		put(field, control->value);
		return 0;
	case UVC_SET_CUR:
		if (is_auto) return refuse(WRONG_STATE);
		if (value < control->min || value > control->max) return refuse(OUT_OF_RANGE);
		control->value = value;
		return 0;
	}
	return refuse(INVALID);
}

/* Moves a proposal to the nearest mode that the camera has. */
static struct uvc_streaming_control settle(struct uvc_streaming_control mode)
{
	if (mode.bFormatIndex != MJPEG) mode.bFormatIndex = YUYV;
	if (mode.bFrameIndex < 1 || mode.bFrameIndex > COUNT(sizes)) mode.bFrameIndex = 1;
	const struct size *size = &sizes[mode.bFrameIndex - 1];
	int i = size->fastest[mode.bFormatIndex - 1];
	while (i + 1 < COUNT(intervals) && (int)mode.dwFrameInterval > (intervals[i] + intervals[i + 1]) / 2) i++;
	mode.dwFrameInterval = intervals[i];
	mode.dwMaxVideoFrameSize = size->width * size->height * 2;
	mode.dwMaxPayloadTransferSize = PAYLOAD;
	mode.dwClockFrequency = CLOCK_HZ;
	return mode;
}

static int streaming_request(int request, int selector, const uint8_t *data)
{
	if (selector != UVC_VS_PROBE_CONTROL && selector != UVC_VS_COMMIT_CONTROL) return refuse(INVALID);
	struct uvc_streaming_control *kept = selector == UVC_VS_PROBE_CONTROL ? &probed : &committed;
	struct uvc_streaming_control mode = settle(request == UVC_GET_DEF ? initial : *kept);

	if (request == UVC_SET_CUR) {
		memcpy(&mode, data, sizeof(mode));
		*kept = settle(mode);
		if (kept == &committed) stream = (typeof(stream)){ .on = true, .due = microseconds() + kept->dwFrameInterval / 10 };
	} else {
		out = mempcpy(out, &mode, sizeof(mode));
	}
	return 0;
}

static int class_request(const struct usb_ctrlrequest *setup, const uint8_t *data)
{
	static const char *const gets[] = { "?", "GET_CUR", "GET_MIN", "GET_MAX", "GET_RES", "GET_LEN", "GET_INFO", "GET_DEF" };
	int request = setup->bRequest, selector = setup->wValue >> 8, unit = setup->wIndex >> 8;
	const char *verb = request == UVC_SET_CUR ? "SET_CUR" : gets[request & 7];

	if (setup->wIndex == 1) {
		dprintf(log_fd, "%s %s\n", verb, selector == UVC_VS_PROBE_CONTROL ? "probe" : "commit");
		return streaming_request(request, selector, data);
	}
	if (unit == 0 && selector == UVC_VC_REQUEST_ERROR_CODE_CONTROL) {
		dprintf(log_fd, "%s error\n", verb);
		put("1", last_error);
		return 0;
	}
	for (struct control *control = controls; control < controls + COUNT(controls); control++) {
		if (control->unit != unit || control->selector != selector) continue;
		dprintf(log_fd, "%s %s\n", verb, control->name);
		return control_request(request, control, data);
	}
	return refuse(INVALID);
}

/* ---- Pictures: flat grey, at 128 plus the brightness ---- */

static uint32_t pending_bits, pending_count;

static void put_bits(uint32_t bits, int count)
{
	pending_bits = pending_bits << count | bits;
	for (pending_count += count; pending_count >= 8; pending_count -= 8)
		if ((*out++ = pending_bits >> (pending_count - 8)) == 0xff) *out++ = 0;
}

static void put_huffman_table(int id, const uint8_t counts[16], const char *symbols, int length)
{
	put("BB1", 0xffc4, 19 + length, id);
	out = mempcpy(mempcpy(out, counts, 16), symbols, length);
}

/* Baseline 4:2:2. The tables are the first codes of the standard's, which a decoder assumes if there are none. */
static void draw_jpeg(const struct size *size, int level)
{
	int padding = 16 + stream.count * 997 % 4096, category = level ? 32 - __builtin_clz(abs(level)) : 0;

	put("BBB", 0xffd8, 0xfffe, 2 + padding); /* a comment numbers the frame, and varies its length */
	sprintf(memset(out, 0, padding), "%d", stream.count);
	out += padding;
	put("BB1", 0xffdb, 67, 0);
	out = (uint8_t *)memset(out, 8, 64) + 64; /* with this quantizer, a block's DC is its level */
	put("BB1BB1" "111" "111" "111", 0xffc0, 17, 8, size->height, size->width, 3, 1, 0x21, 0, 2, 0x11, 0, 3, 0x11, 0);
	if (!no_dht) {
		put_huffman_table(0x00, (uint8_t[16]){ 0, 1, 5, 1, 1 }, "\0\1\2\3\4\5\6\7", 8);
		put_huffman_table(0x10, (uint8_t[16]){ 0, 2, 1, 1 }, "\1\2\3\0", 4);
		put_huffman_table(0x01, (uint8_t[16]){ 0, 1 }, "\0", 1);
		put_huffman_table(0x11, (uint8_t[16]){ 0, 1 }, "\0", 1);
	}
	put("BB1" "11" "11" "11" "111", 0xffda, 12, 3, 1, 0x00, 2, 0x11, 3, 0x11, 0, 63, 0);

	/* Only the first block differs from the one before it. */
	pending_count = 0;
	put_bits((int[]){ 0, 2, 3, 4, 5, 6, 14, 30 }[category], (int[]){ 2, 3, 3, 3, 3, 3, 4, 5 }[category]);
	put_bits((level < 0 ? level - 1 : level) & ((1 << category) - 1), category);
	put_bits(0x28a00, 18); /* 1010, 00 1010, 00 00, 00 00: the end of Y, and then Y, Cb and Cr */
	for (int left = size->width / 16 * (size->height / 8); left > 1; left--) put_bits(0x28a00, 20);
	if (pending_count) put_bits(0xff >> pending_count, 8 - pending_count);
	put("B", 0xffd9);
}

static bool strikes(int every)
{
	return every && stream.count % every == 0;
}

static void begin_frame(void)
{
	int64_t period = committed.dwFrameInterval / 10;
	int level = controls[0].value;

	stream.due += ((microseconds() - stream.due) / period + 1) * period; /* a late frame skips the slots it missed */
	stream.count++;
	out = frame;
	if (committed.bFormatIndex == MJPEG) {
		draw_jpeg(&sizes[committed.bFrameIndex - 1], level);
	} else {
		if (frame[0] != 128 + level || frame[1] != 128 || stream.count == 1)
			while (out < frame + committed.dwMaxVideoFrameSize) *out++ = 128 + level, *out++ = 128;
		out = frame + committed.dwMaxVideoFrameSize;
	}
	stream.sent = 0;
	stream.length = (out - frame) / (strikes(short_every) ? 2 : 1);
}

/* ---- USB/IP. A message is ten big-endian words and a setup packet, and then any data ---- */

static void reply(int type, uint32_t id, int status, int length, const void *data)
{
	uint32_t words[12] = { htonl(type), htonl(id), [5] = htonl(status), [6] = htonl(length) };
	struct iovec parts[] = { { words, sizeof(words) }, { (void *)data, data ? length : 0 } };
	if (writev(host, parts, 2) < 0) exit(0);
}

static void receive(void *to, int length)
{
	for (int got; length > 0; to += got, length -= got)
		if ((got = read(host, to, length)) <= 0) exit(0);
}

static void forget(struct urb *urb)
{
	memmove(urb, urb + 1, (urbs + --waiting - urb) * sizeof(*urb));
}

static void take_message(void)
{
	/*
	 * The host's unlink can overtake its request. It has then forgotten a request that is yet to arrive, and would cut the
	 * connection if that were answered. So such an unlink waits for its request.
	 */
	static struct { uint32_t id, target; } early[COUNT(urbs)];
	static int early_count;
	static uint32_t newest;
	uint32_t words[12];
	receive(words, sizeof(words));
	for (int i = 0; i < 10; i++) words[i] = ntohl(words[i]);

	if (words[0] == UNLINK && words[5] > newest) {
		if (early_count == COUNT(early)) exit(1);
		early[early_count].id = words[1];
		early[early_count++].target = words[5];
		return;
	}
	if (words[0] == UNLINK) {
		int status = 0;
		for (int i = 0; i < waiting; i++)
			if (urbs[i].id == words[5]) forget(&urbs[i]), status = -ECONNRESET;
		reply(UNLINKED, words[1], status, 0, NULL);
		return;
	}
	if (waiting == COUNT(urbs) || (!words[3] && words[6] > sizeof(urbs->data))) exit(1);
	struct urb *urb = &urbs[waiting++];
	*urb = (struct urb){ .id = words[1], .in = words[3], .endpoint = words[4], .length = words[6], .since = microseconds() };
	memcpy(&urb->setup, &words[10], sizeof(urb->setup));
	if (!urb->in) receive(urb->data, urb->length);
	newest = urb->id;
	for (int i = 0; i < early_count; i++) {
		if (early[i].target != newest) continue;
		forget(urb);
		reply(UNLINKED, early[i].id, -ECONNRESET, 0, NULL);
		early[i] = early[--early_count];
		break;
	}
}

static bool is_class(const struct urb *urb)
{
	return (urb->setup.bRequestType & USB_TYPE_MASK) == USB_TYPE_CLASS;
}

static void answer_control(struct urb *urb)
{
	out = urb->data;
	int result = is_class(urb) ? class_request(&urb->setup, urb->data) : standard_request(&urb->setup);
	uint32_t length = urb->in && out < urb->data + urb->length ? out - urb->data : urb->length;
	if (result == STALL) reply(SUBMITTED, urb->id, -EPIPE, 0, NULL);
	else reply(SUBMITTED, urb->id, 0, length, urb->in ? urb->data : NULL);
}

static void answer_video(struct urb *urb)
{
	static uint8_t payload[PAYLOAD];
	if (stream.sent == stream.length) begin_frame();
	int left = stream.length - stream.sent, length = left < PAYLOAD - HEADER ? left : PAYLOAD - HEADER;
	int flags = UVC_STREAM_EOH | UVC_STREAM_PTS | UVC_STREAM_SCR | (stream.count & UVC_STREAM_FID);
	if (length == left) flags |= UVC_STREAM_EOF | strikes(error_every) * UVC_STREAM_ERR;
	uint32_t clock = stream.due - committed.dwFrameInterval / 10;

	out = payload;
	put("11442", HEADER, flags, clock, clock, clock / 1000 & 0x7ff);
	memcpy(out, frame + stream.sent, length);
	stream.sent += length;
	reply(SUBMITTED, urb->id, 0, HEADER + length, payload);
}

static int64_t due(const struct urb *urb)
{
	if (urb->endpoint == CONTROL_EP && !is_class(urb)) return urb->since;
	if (hung) return INT64_MAX;
	if (urb->endpoint == CONTROL_EP) return urb->since + delay * 1000LL;
	if (urb->endpoint != VIDEO_EP || !stream.on) return INT64_MAX;
	return stream.sent < stream.length ? 0 : stream.count == stop_after ? INT64_MAX : stream.due;
}

static void toggle_hung(int signal)
{
	hung = !hung;
}

static void serve(void)
{
	for (sigset_t no_signals = {};;) {
		struct urb *next = NULL;
		for (struct urb *urb = urbs; urb < urbs + waiting; urb++)
			if (due(urb) < (next ? due(next) : INT64_MAX)) next = urb;
		int64_t wait = next ? due(next) - microseconds() : 0;
		struct timespec timeout = { wait > 0 ? wait / 1000000 : 0, wait > 0 ? wait % 1000000 * 1000 : 0 };

		if (ppoll(&(struct pollfd){ host, POLLIN }, 1, next ? &timeout : NULL, &no_signals) > 0) {
			take_message();
		} else if (next && due(next) <= microseconds()) {
			(next->endpoint == CONTROL_EP ? answer_control : answer_video)(next);
			forget(next);
		}
	}
}

/* ---- Plugging in ---- */

/* The name of the first thing in the port's sysfs folder that matches, or NULL. */
static char *find(const char *pattern)
{
	char path[200];
	glob_t found;
	snprintf(path, sizeof(path), VHCI "/usb*/*-%d/%s", port, pattern);
	if (glob(path, 0, NULL, &found)) return NULL;
	char *name = strdup(basename(found.gl_pathv[0]));
	globfree(&found);
	return name;
}

static bool attach(int socket)
{
	int fd = open(VHCI "/attach", O_WRONLY);
	if (fd < 0) err(1, VHCI "/attach");
	bool done = dprintf(fd, "%d %d %d %d", port - 1, socket, port, USB_SPEED_HIGH) > 0;
	close(fd);
	return done;
}

static void read_flags(int count, char **arguments)
{
	static const struct option flags[] = { { "port", 1 }, { "delay", 1 }, { "short-every", 1 }, { "error-every", 1 },
		{ "stop-after", 1 }, { "no-dht", 0, &no_dht, 1 }, { "log", 1, NULL, 'l' }, { "stall", 1, NULL, 's' }, {} };
	int *numbers[] = { &port, &delay, &short_every, &error_every, &stop_after }, flag, index;
	char *end;

	while ((flag = getopt_long(count, arguments, "", flags, &index)) != -1) {
		if (flag == '?') errx(2, USAGE);
		if (flag == 'l' && (log_fd = open(optarg, O_WRONLY | O_CREAT | O_APPEND, 0644)) < 0) err(1, "%s", optarg);
		for (int i = 0; flag == 's' && i < COUNT(controls); i++)
			if (!strcmp(optarg, controls[i].name)) stalling = &controls[i];
		if (flag == 's' && !stalling) errx(2, "there is no control %s", optarg);
		if (index < COUNT(numbers) && ((*numbers[index] = strtol(optarg, &end, 10)) < 0 || *end || end == optarg))
			errx(2, "--%s takes a whole number", flags[index].name);
	}
	if (optind < count || port < 1 || port > 8) errx(2, USAGE);
}

int main(int count, char **arguments)
{
	int ends[2], tries;
	read_flags(count, arguments);
	for (int i = 0; i < COUNT(controls); i++) controls[i].value = controls[i].initial;

	/* The drivers are loaded only now, to keep other boots short. They are in the first process's root. */
	if (access("/run/job/settings", F_OK)) errx(1, "this runs only inside the lab");
	if (access(VHCI, F_OK) && system("busybox chroot /proc/1/root /bin/modprobe -a uvcvideo vhci-hcd")) return 1;
	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends)) err(1, "socketpair");
	/* A camera that has just been killed takes a moment to leave. */
	for (tries = 0; find("idVendor") || !attach(ends[0]); usleep(50000))
		if (++tries == 200) errx(1, "port %d is taken; try --port", port);
	close(ends[0]);
	host = ends[1];

	/* The signal is let in only between messages. */
	sigset_t hang = {};
	sigaddset(&hang, SIGUSR1);
	sigprocmask(SIG_BLOCK, &hang, NULL);
	signal(SIGUSR1, toggle_hung);
	pid_t pid = fork();
	if (pid < 0) err(1, "fork");
	if (pid == 0) {
		/* Whoever reads our output waits for it to close. */
		for (int null = open("/dev/null", O_RDWR), fd = 0; fd < 3; fd++) dup2(null, fd);
		serve();
	}
	close(host);
	/* The driver makes the media device last. */
	for (tries = 0; !find("*:1.0/media*/model"); usleep(50000))
		if (++tries == 1200) kill(pid, SIGKILL), errx(1, "uvcvideo did not bind; see dmesg");
	printf("%d /dev/%s /dev/%s\n", pid, find("*:1.0/video4linux/video*"), find("*:1.0/media*"));
}
