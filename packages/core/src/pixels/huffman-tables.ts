// The typical Huffman tables of the JPEG standard (ITU-T T.81, section K.3). Motion JPEG leaves them out of each frame,
// and means these. Each has its class and number, how many codes there are of each length, and the values in order.

const hex = (text: string): number[] => [...Buffer.from(text, 'hex')];

const differences = hex('000102030405060708090a0b');

/** The values with short codes are listed. All the others follow in rising order: any run of zeroes, with sizes 1 to 10. */
function coefficients(commonest: string): number[] {
  const all = Array.from({ length: 256 }, (_, value) => value).filter((value) => value % 16 >= 1 && value % 16 <= 10);
  return [...new Set([...hex(commonest), ...all])];
}

const tables = [
  [0x00, ...hex('00010501010101010100000000000000'), ...differences],
  [
    0x10,
    ...hex('0002010303020403050504040000017d'),
    ...coefficients('01020300041105122131410613516107227114328191a1082342b1c11552d1f02433627282'),
  ],
  [0x01, ...hex('00030101010101010101010000000000'), ...differences],
  [
    0x11,
    ...hex('00020102040403040705040400010277'),
    ...coefficients('000102031104052131061241510761711322328108144291a1b1c109233352f0156272d10a162434e125f1'),
  ],
].flat();

/** A whole DHT segment. Its length counts the two bytes that state it. */
export const huffmanTables = Uint8Array.of(0xff, 0xc4, (tables.length + 2) >> 8, (tables.length + 2) & 0xff, ...tables);
