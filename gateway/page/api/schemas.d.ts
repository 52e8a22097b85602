// Written by `npm run generate`.
export type paths = Record<string, never>;
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        AttentionItem: {
            /** @enum {string} */
            kind: "identity" | "unreachable" | "unconfirmed" | "unrecognised-fault" | "failed" | "unknown" | "occupied" | "waiting" | "to-stop" | "duplicate";
            upstream: string;
            /** @description The entries that it concerns. Empty if it concerns the upstream. */
            keys: {
                [key: string]: unknown;
            }[];
            /** @description What is wrong, and what to do next. */
            detail: string;
        };
        /** @description Null stands for no value. */
        Change: {
            field: string;
            from: unknown;
            to: unknown;
        };
        Fault: {
            code: number | string | null;
            string: string;
        };
        FieldError: {
            pointer: string;
            detail: string;
        };
        /** @description The headings of a file whose header was rejected. Map each with `?column=`. */
        HeaderReport: {
            headings: {
                heading: string;
                samples: string[];
                /** @description The column that it is read as: empty if ignored, and absent if unknown. */
                column?: string;
            }[];
            /** @description The required columns that have no heading. */
            missing: string[];
            /** @description The columns that a heading can be mapped to. */
            columns: string[];
        };
        LastProblem: {
            code: components["schemas"]["ProblemCode"];
            status: number;
            detail: string;
            fault?: components["schemas"]["Fault"];
            outcome?: components["schemas"]["Outcome"];
        };
        LedgerColumn: {
            name: string;
            /**
             * @description `json` is a list, a struct, or one of several types.
             * @enum {string}
             */
            type: "string" | "integer" | "number" | "boolean" | "json";
            /** @description It is stored, and never sent to the upstream. */
            isLabel: boolean;
            /** @description A row must give it. */
            isRequired: boolean;
            /** @description If a row omits it, its default is computed each time the entry is sent. */
            isWorkedOut: boolean;
            description?: string;
            default?: unknown;
            example?: unknown;
            enum?: unknown[];
            minimum?: number;
            maximum?: number;
            maxLength?: number;
        };
        LedgerForm: {
            /** @description The ledger's path below each upstream. */
            path: string;
            /** @description Entries and rows have an `upstream`. */
            isSite: boolean;
            /** @description How many upstreams with this ledger the caller may use. */
            siteSize: number;
            columns: components["schemas"]["LedgerColumn"][];
            key: string[];
            playlist?: {
                host: string;
                port: string;
                rtp?: string;
            };
            upstreams: components["schemas"]["LedgerUpstream"][];
        };
        LedgerUpstream: {
            name: string;
            /** @enum {string} */
            state: "unknown" | "up" | "down";
            /** @description Why it is down. */
            detail?: string;
            /** @description The caller may apply, restore and forget. */
            mayWrite: boolean;
            /** @description A player needs no API key for its playlist. */
            isPlaylistOpen: boolean;
        };
        /**
         * @description Whether the upstream may have acted.
         * @enum {string}
         */
        Outcome: "not-sent" | "unknown";
        Problem: {
            /** @description The path of a page about this code. */
            type: string;
            title: string;
            status: number;
            /** @description The cause, and how to fix it. */
            detail: string;
            instance: string;
            code: components["schemas"]["ProblemCode"];
            requestId: string;
            errors?: components["schemas"]["FieldError"][];
            header?: components["schemas"]["HeaderReport"];
            fault?: components["schemas"]["Fault"];
            outcome?: components["schemas"]["Outcome"];
        };
        /**
         * @description Stable. Later releases may add more.
         * @enum {string}
         */
        ProblemCode: "malformed-request" | "malformed-json" | "route-not-found" | "method-not-allowed" | "request-timeout" | "request-too-large" | "unsupported-media-type" | "validation-failed" | "too-large-for-memory" | "headers-too-large" | "client-left" | "unauthenticated" | "insufficient-scope" | "host-not-allowed" | "origin-not-allowed" | "rate-limited" | "auth-unavailable" | "not-found" | "unknown-method" | "conflict" | "plan-changed" | "ledger-identity" | "upstream-fault" | "wrong-parameters" | "unsupported-value" | "not-implemented" | "upstream-protocol-fault" | "upstream-unreachable" | "upstream-tls" | "upstream-auth" | "upstream-connection-lost" | "upstream-http-status" | "unreadable-reply" | "reply-too-large" | "unexpected-result" | "queue-full" | "breaker-open" | "upstream-timeout" | "idempotency-in-progress" | "idempotency-key-reused" | "idempotency-interrupted" | "answer-not-kept" | "store-unavailable" | "store-full" | "invalid-config" | "internal-error" | "overloaded" | "not-ready" | "shutting-down";
        SiteLineupEntry: {
            /** @enum {string} */
            upstream: "default";
            /**
             * Format: int32
             * @description The id of the new stream.
             * @example 1
             */
            id?: number;
            /**
             * @description What the gateway last learnt. The upstream may have changed since.
             * @enum {string}
             */
            state: "created" | "occupied" | "unknown" | "failed";
            /** Format: date-time */
            createdAt: string;
            /**
             * Format: date-time
             * @description When it was last sent.
             */
            checkedAt: string;
            wanted?: components["schemas"]["SiteLineupWanted"];
            problem?: components["schemas"]["LastProblem"];
            /**
             * @description What a player calls it.
             * @example Channel One
             */
            name?: string;
            /**
             * Format: int32
             * @description Its place in the line-up.
             * @example 1
             */
            number?: number;
            /**
             * @description Its group in a player.
             * @example News
             */
            group?: string;
            /**
             * @description Its id in a programme guide.
             * @example one.example
             */
            tvgId?: string;
            /**
             * @description The URL of its logo.
             * @example http://logos.example/one.png
             */
            logo?: string;
            /**
             * @description For the operator. It is not in the playlist.
             * @example The card expires in May.
             */
            notes?: string;
            /**
             * @description Whether a player lists it under Radio.
             * @example false
             */
            radio?: boolean;
            /**
             * Format: host
             * @description The host with the DVB card (`dvb_host`). By default, the upstream's host name.
             * @example 192.168.1.73
             */
            dvbHost: string;
            /**
             * Format: int32
             * @description The number of the DVB card.
             * @example 0
             */
            card: number;
            /**
             * Format: int32
             * @description The number of the channel on that card.
             * @example 1
             */
            channel: number;
            /**
             * Format: host
             * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
             * @example 192.168.1.31
             */
            destinationHost: string;
            /**
             * Format: int32
             * @description The port at the destination.
             * @example 12345
             */
            destinationPort: number;
            /**
             * @description The vendor's `use_rtp`.
             * @default false
             */
            useRtp: boolean;
            /**
             * @description The vendor's `netsink_location`.
             * @default
             */
            netsinkLocation: string;
            /**
             * @description The vendor's `discard_sdt`.
             * @default false
             */
            discardSdt: boolean;
            /**
             * @description The vendor's `discard_eit`.
             * @default false
             */
            discardEit: boolean;
            /**
             * @description The vendor's `generate_pat`.
             * @default false
             */
            generatePat: boolean;
            /**
             * @description The vendor's `descramble_service`.
             * @default false
             */
            descrambleService: boolean;
        };
        SiteLineupEntryToStop: {
            /** @enum {string} */
            upstream: "default";
            /**
             * Format: int32
             * @description The id of the new stream.
             * @example 1
             */
            id?: number;
            /**
             * @description What the gateway last learnt. The upstream may have changed since.
             * @enum {string}
             */
            state: "created" | "occupied" | "unknown" | "failed";
            /** Format: date-time */
            createdAt: string;
            /**
             * Format: date-time
             * @description When it was last sent.
             */
            checkedAt: string;
            wanted?: components["schemas"]["SiteLineupWanted"];
            problem?: components["schemas"]["LastProblem"];
            /**
             * Format: date-time
             * @description When it was forgotten, pruned or moved.
             */
            removedAt: string;
            removedBy: string;
            /**
             * @description What a player calls it.
             * @example Channel One
             */
            name?: string;
            /**
             * Format: int32
             * @description Its place in the line-up.
             * @example 1
             */
            number?: number;
            /**
             * @description Its group in a player.
             * @example News
             */
            group?: string;
            /**
             * @description Its id in a programme guide.
             * @example one.example
             */
            tvgId?: string;
            /**
             * @description The URL of its logo.
             * @example http://logos.example/one.png
             */
            logo?: string;
            /**
             * @description For the operator. It is not in the playlist.
             * @example The card expires in May.
             */
            notes?: string;
            /**
             * @description Whether a player lists it under Radio.
             * @example false
             */
            radio?: boolean;
            /**
             * Format: host
             * @description The host with the DVB card (`dvb_host`). By default, the upstream's host name.
             * @example 192.168.1.73
             */
            dvbHost: string;
            /**
             * Format: int32
             * @description The number of the DVB card.
             * @example 0
             */
            card: number;
            /**
             * Format: int32
             * @description The number of the channel on that card.
             * @example 1
             */
            channel: number;
            /**
             * Format: host
             * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
             * @example 192.168.1.31
             */
            destinationHost: string;
            /**
             * Format: int32
             * @description The port at the destination.
             * @example 12345
             */
            destinationPort: number;
            /**
             * @description The vendor's `use_rtp`.
             * @default false
             */
            useRtp: boolean;
            /**
             * @description The vendor's `netsink_location`.
             * @default
             */
            netsinkLocation: string;
            /**
             * @description The vendor's `discard_sdt`.
             * @default false
             */
            discardSdt: boolean;
            /**
             * @description The vendor's `discard_eit`.
             * @default false
             */
            discardEit: boolean;
            /**
             * @description The vendor's `generate_pat`.
             * @default false
             */
            generatePat: boolean;
            /**
             * @description The vendor's `descramble_service`.
             * @default false
             */
            descrambleService: boolean;
        };
        SiteLineupEvent: {
            /** Format: date-time */
            at: string;
            /** @description The caller, the user of the command, or `timer`. */
            by: string;
            /** @enum {string} */
            upstream: "default";
            /** @enum {string} */
            action: "created" | "restored" | "changed" | "wanted" | "failed" | "forgotten" | "adopted" | "moved" | "put-back" | "stopped" | "assumed";
            /** @description The fields that identify an entry. */
            key: {
                [key: string]: unknown;
            };
            changes: components["schemas"]["Change"][];
            /** @description Why it failed. */
            detail?: string;
            /** @description With `grouped`: how many events this stands for. */
            count?: number;
            /** @description With `grouped`: the keys of those events, newest first. */
            keys?: {
                [key: string]: unknown;
            }[];
        };
        SiteLineupResult: {
            /** @enum {string} */
            result: "created" | "present" | "differs" | "occupied" | "failed" | "unknown" | "new" | "known";
            entry: components["schemas"]["SiteLineupResultEntry"];
            changes: components["schemas"]["Change"][];
            replaces?: components["schemas"]["SiteLineupEntry"];
            /** @description In a dry run: the row brings an entry back from `toStop`. */
            putBack?: boolean;
            problem?: components["schemas"]["Problem"];
        };
        SiteLineupResultEntry: {
            /** @enum {string} */
            upstream: "default";
            /**
             * Format: int32
             * @description The id of the new stream.
             * @example 1
             */
            id?: number;
            /**
             * @description What the gateway last learnt. The upstream may have changed since.
             * @enum {string}
             */
            state?: "created" | "occupied" | "unknown" | "failed";
            /** Format: date-time */
            createdAt?: string;
            /**
             * Format: date-time
             * @description When it was last sent.
             */
            checkedAt?: string;
            wanted?: components["schemas"]["SiteLineupWanted"];
            problem?: components["schemas"]["LastProblem"];
            /**
             * @description What a player calls it.
             * @example Channel One
             */
            name?: string;
            /**
             * Format: int32
             * @description Its place in the line-up.
             * @example 1
             */
            number?: number;
            /**
             * @description Its group in a player.
             * @example News
             */
            group?: string;
            /**
             * @description Its id in a programme guide.
             * @example one.example
             */
            tvgId?: string;
            /**
             * @description The URL of its logo.
             * @example http://logos.example/one.png
             */
            logo?: string;
            /**
             * @description For the operator. It is not in the playlist.
             * @example The card expires in May.
             */
            notes?: string;
            /**
             * @description Whether a player lists it under Radio.
             * @example false
             */
            radio?: boolean;
            /**
             * Format: host
             * @description The host with the DVB card (`dvb_host`). By default, the upstream's host name.
             * @example 192.168.1.73
             */
            dvbHost: string;
            /**
             * Format: int32
             * @description The number of the DVB card.
             * @example 0
             */
            card: number;
            /**
             * Format: int32
             * @description The number of the channel on that card.
             * @example 1
             */
            channel: number;
            /**
             * Format: host
             * @description Where the stream goes, as an IPv4 address, an IPv6 address or a name.
             * @example 192.168.1.31
             */
            destinationHost: string;
            /**
             * Format: int32
             * @description The port at the destination.
             * @example 12345
             */
            destinationPort: number;
            /**
             * @description The vendor's `use_rtp`.
             * @default false
             */
            useRtp: boolean;
            /**
             * @description The vendor's `netsink_location`.
             * @default
             */
            netsinkLocation: string;
            /**
             * @description The vendor's `discard_sdt`.
             * @default false
             */
            discardSdt: boolean;
            /**
             * @description The vendor's `discard_eit`.
             * @default false
             */
            discardEit: boolean;
            /**
             * @description The vendor's `generate_pat`.
             * @default false
             */
            generatePat: boolean;
            /**
             * @description The vendor's `descramble_service`.
             * @default false
             */
            descrambleService: boolean;
        };
        SiteLineupResults: {
            results: components["schemas"]["SiteLineupResult"][];
            /** @description In an apply: the entries that the file lacks. Empty without the `read` scope. */
            absent?: components["schemas"]["SiteLineupEntry"][];
            /** @description In an apply: whether the `absent` entries have been forgotten. */
            pruned?: boolean;
            /** @description Returned by a dry run. Pass it to the apply, which is then refused if the plan has changed. */
            planId?: string;
            /** @description Each is an object, except the warning about a guessed file encoding, which is a string. */
            warnings: (components["schemas"]["Warning"] | string)[];
        };
        /** @description The desired values of fields and labels, which are pending until the upstream accepts them. */
        SiteLineupWanted: {
            name?: string | null;
            number?: number | null;
            group?: string | null;
            tvgId?: string | null;
            logo?: string | null;
            notes?: string | null;
            radio?: boolean | null;
            dvbHost?: string | null;
            card?: number | null;
            channel?: number | null;
            destinationHost?: string | null;
            destinationPort?: number | null;
            useRtp?: boolean | null;
            netsinkLocation?: string | null;
            discardSdt?: boolean | null;
            discardEit?: boolean | null;
            generatePat?: boolean | null;
            descrambleService?: boolean | null;
        };
        Warning: {
            detail: string;
        };
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export type operations = Record<string, never>;
