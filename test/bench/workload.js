import { EXAMPLE } from '../support/manual.js';

const FIELDS = Object.keys(EXAMPLE);
export const toParams = (fields) => FIELDS.map((name) => fields[name]);

export const replyXml = (value) =>
  `<?xml version="1.0" encoding="utf-8"?><methodResponse><params><param><value>${value}</value></param></params></methodResponse>`;

/** 3,000 of these make a little over 1 MB. */
export function listOf(count) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    name: `News & Sport ${id}`,
    host: `192.168.1.${id % 250}`,
    port: 10_000 + id,
    rtp: id % 2 === 0,
  }));
}

export function listXml(count) {
  const scalar = (value) => {
    if (typeof value === 'string') return `<string>${value.replace('&', '&amp;')}</string>`;
    return typeof value === 'number' ? `<i4>${value}</i4>` : `<boolean>${Number(value)}</boolean>`;
  };
  const member = ([name, value]) => `<member><name>${name}</name><value>${scalar(value)}</value></member>`;
  const struct = (item) => `<value><struct>${Object.entries(item).map(member).join('')}</struct></value>`;
  return replyXml(`<array><data>${listOf(count).map(struct).join('')}</data></array>`);
}

/** Ways to spell the same list that are not plain. Each touches every item. */
export const MARKUP = {
  CDATA: (xml) =>
    xml.replace(/<string>([^<]*)/g, (_match, text) => `<string><![CDATA[${text.replace('&amp;', '&')}]]>`),
  comments: (xml) => xml.replaceAll('<struct>', '<struct><!-- one -->'),
  attributes: (xml) => xml.replaceAll('<string>', '<string xml:space="preserve">'),
};
