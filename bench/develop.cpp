// Develops a 1920x1080 frame of 10-bit Bayer data with OpenCV COUNT times, on one thread, and prints "ms ms ...".
// It works at eight bits, is given its samples unpacked, and writes into buffers that exist.
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <opencv2/imgproc.hpp>

int main(int argc, char **argv)
{
	if (argc != 2) {
		std::fputs("usage: develop COUNT\n", stderr);
		return 2;
	}
	cv::setNumThreads(1);
	cv::Mat raw(1080, 1920, CV_16UC1), gamma(1, 256, CV_8UC1), bytes, rgb, corrected, shown, rgba;
	cv::randu(raw, 64, 1024);
	for (int level = 0; level < 256; level++)
		gamma.at<uchar>(level) = cv::saturate_cast<uchar>(255 * std::pow(level / 255.0, 1 / 2.2));
	// The white balance is folded into the matrix.
	const cv::Matx33f matrix(3.57, -0.71, -0.7, -1.15, 2.76, -1.58, -0.41, -0.72, 2.94);

	for (int left = std::atoi(argv[1]); left > 0; left--) {
		const auto start = std::chrono::steady_clock::now();
		raw.convertTo(bytes, CV_8U, 255.0 / 959, -64 * 255.0 / 959);
		cv::cvtColor(bytes, rgb, cv::COLOR_BayerBG2RGB);
		cv::transform(rgb, corrected, matrix);
		cv::LUT(corrected, gamma, shown);
		cv::cvtColor(shown, rgba, cv::COLOR_RGB2RGBA);
		const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
		std::printf("%.4f ", taken.count());
	}
	return 0;
}
