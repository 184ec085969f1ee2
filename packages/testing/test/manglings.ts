const eachLine = (change) => (text) => text.split('\n').map(change).join('\n');

export const wrap = (width) =>
  eachLine((line) => line.replace(new RegExp(`(.{1,${width}})(?: |$)`, 'g'), '$1\n').trimEnd());

/** What becomes of a file on its way into a bug report. The first six can be combined. */
export const manglings = {
  'spaces for tabs': (text) => text.replaceAll('\t', '        '),
  'no indentation': eachLine((line) => line.trimStart()),
  'wrapped lines': wrap(40),
  'two levels of quoting': eachLine((line) => `> > ${line}`),
  'a prompt and a fence': (text) =>
    `Here it is:\n\n\`\`\`console\npi@board:~ $ sudo the-command\n${text}pi@board:~ $ \n\`\`\`\nThanks!\n`,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'no last newline': (text) => text.trimEnd(),
  'a UTF-8 mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16BE with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
};
