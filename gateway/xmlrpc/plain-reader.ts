import { tooBigForHeap, tooDeep } from './errors.js';
import { isScalarTag, readScalar } from './scalars.js';
import { addMember } from './structs.js';
import { unescapeText } from './text.js';
import type { RpcReply, RpcStruct, RpcValue } from './values.js';

const NOT_PLAIN = new Error('not in the plain form');

// Roughly what these take on the heap, with their JSON form. An empty struct is ten times its own XML.
const VALUE_BYTES = 32;
const CONTAINER_BYTES = 256;

/**
 * Reads a result in one pass, if it has the plain form that nearly every server writes. Gives `undefined`
 * for all else (faults, CDATA, comments, attributes, broken markup), which is the general reader's job.
 */
export function readPlainReply(xml: string, maxDepth: number, maxHeapBytes: number): RpcReply | undefined {
  try {
    return new PlainReader(xml, maxDepth, maxHeapBytes).readReply();
  } catch (error) {
    if (error === NOT_PLAIN) return undefined;
    throw error;
  }
}

class PlainReader {
  private at = 0;

  constructor(
    private readonly xml: string,
    private readonly maxDepth: number,
    private heapBytesLeft: number,
  ) {}

  readReply(): RpcReply {
    let value: RpcValue = null;
    this.expect('<methodResponse>');
    this.expect('<params>');
    if (this.accept('<param>')) {
      value = this.readValue(0);
      this.expect('</param>');
    }
    this.expect('</params>');
    this.expect('</methodResponse>');
    if (this.at < this.xml.length) throw NOT_PLAIN;
    return { value };
  }

  private readValue(depth: number): RpcValue {
    if ((this.heapBytesLeft -= VALUE_BYTES) < 0) throw tooBigForHeap();
    if (!this.accept('<value>')) {
      this.expect('<value/>');
      return '';
    }
    const start = this.at;
    this.skipSpace();
    if (this.xml[this.at] !== '<' || this.xml[this.at + 1] === '/') {
      this.at = start;
      return this.readTextUntil('</value>');
    }
    const value = this.readTyped(depth);
    this.expect('</value>');
    return value;
  }

  private readTyped(depth: number): RpcValue {
    const end = this.xml.indexOf('>', this.at);
    if (end === -1) throw NOT_PLAIN;
    const isEmpty = this.xml[end - 1] === '/';
    const tag = this.xml.slice(this.at + 1, isEmpty ? end - 1 : end);
    this.at = end + 1;
    if (isScalarTag(tag)) return readScalar(tag, isEmpty ? '' : this.readTextUntil(`</${tag}>`));
    if (tag !== 'struct' && tag !== 'array') throw NOT_PLAIN;
    if (depth >= this.maxDepth) throw tooDeep(this.maxDepth);
    this.heapBytesLeft -= CONTAINER_BYTES;
    if (tag === 'struct') return isEmpty ? new Map() : this.readMembers(depth + 1);
    return isEmpty ? [] : this.readItems(depth + 1);
  }

  private readMembers(depth: number): RpcStruct {
    const struct: RpcStruct = new Map();
    while (this.accept('<member>')) {
      this.expect('<name>');
      addMember(struct, this.readTextUntil('</name>'), this.readValue(depth));
      this.expect('</member>');
    }
    this.expect('</struct>');
    return struct;
  }

  private readItems(depth: number): RpcValue[] {
    const items: RpcValue[] = [];
    if (!this.accept('<data/>')) {
      this.expect('<data>');
      while (!this.accept('</data>')) items.push(this.readValue(depth));
    }
    this.expect('</array>');
    return items;
  }

  private readTextUntil(closingTag: string): string {
    const end = this.xml.indexOf('<', this.at);
    if (end === -1 || !this.holds(closingTag, end)) throw NOT_PLAIN;
    const text = this.xml.slice(this.at, end);
    this.at = end + closingTag.length;
    return unescapeText(text);
  }

  /** Faster than `startsWith`, which the reader would spend much of its time in. */
  private holds(tag: string, at: number): boolean {
    return this.xml.slice(at, at + tag.length) === tag;
  }

  private skipSpace(): void {
    let code = this.xml.charCodeAt(this.at);
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09)
      code = this.xml.charCodeAt(++this.at);
  }

  private accept(tag: string): boolean {
    this.skipSpace();
    if (!this.holds(tag, this.at)) return false;
    this.at += tag.length;
    return true;
  }

  private expect(tag: string): void {
    if (!this.accept(tag)) throw NOT_PLAIN;
  }
}
