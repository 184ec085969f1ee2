// A user's tests of the installed packages, for Jest and Vitest with no settings.
module.exports = function pictureTests({ it, expect }, { core, picture, testing, rxjs }) {
  function firstPicture(code, operator) {
    const kernel = testing.fakeKernel([testing.uvcWebcam()]);
    return rxjs.firstValueFrom(core.camera({ code: { exact: code }, width: 640 }, { kernel }).pipe(operator));
  }

  it('encodes a PNG, which loads sharp', async () => {
    const { data } = await firstPicture('YUYV', picture.toPng());
    expect(Buffer.from(data).toString('latin1', 1, 4)).toBe('PNG');
  });

  it.each(['YUYV', 'MJPG'])('gives from %s a picture that can be moved to a worker', async (code) => {
    const { data, width, height } = await firstPicture(code, picture.toRgba());
    const moved = structuredClone(data, { transfer: [data.buffer] });
    expect([data.length, moved.buffer.byteLength]).toEqual([0, width * height * 4]);
  });
};
