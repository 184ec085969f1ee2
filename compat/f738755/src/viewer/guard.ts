// Any page that the user visits can make their browser send requests to 127.0.0.1. Only our own page may get answers.
import type { IncomingMessage } from 'node:http';

export const securityHeaders = {
  'Content-Security-Policy': "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-store',
};

export function isOwnPage({ headers, method, url }: IncomingMessage): boolean {
  // Another site can point a name of its own at this address, but the name then shows here. A tunnel may use any port.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? '')) return false;
  if (method !== 'GET') return headers.origin === `http://${headers.host}`;
  // A link from elsewhere may open the page itself.
  return url === '/' || ['same-origin', 'none'].includes(headers['sec-fetch-site'] ?? 'none');
}
