# yaml-language-server: $schema=../profile.schema.json
# The one method that Motama's manual documents ("NMM Server XML RPC Interface", March 2011).
# The order and types of the parameters are the vendor's; the field names, limits and defaults are ours.
version: 1

# The manual lists no fault codes or texts, so this rule matches the likely wording of a fault for a duplicate.
faults:
  - { match: [already exist, exists already], status: 409 }

routes:
  - route: POST /streams
    call: rpc_createCorporateStream
    operationId: createStream
    summary: Create a stream
    description: >-
      Streams a channel of a DVB card to a destination. The card must be in Corporate mode with that channel
      assigned, which is done in the appliance's web interface. Each destination can have one stream.
    status: 201
    result:
      title: Stream
      name: id
      type: int
      description: The id of the new stream.
      example: 1
    # The ledger records the streams that should exist, and what was sent. See docs/reference/ledger.md.
    ledger:
      path: /lineup
      key: [destinationHost, destinationPort] # the appliance refuses a second stream to the same destination
      labels: # stored in the ledger, and never sent to the appliance
        - name: name
          type: string
          maxLength: 500
          example: Channel One
          description: What a player calls it.
        - name: number
          type: int
          minimum: 1
          example: 1
          description: Its place in the line-up.
        - name: group
          type: string
          maxLength: 500
          example: News
          description: Its group in a player.
        - name: tvgId
          type: string
          maxLength: 500
          example: one.example
          description: Its id in a programme guide.
        - name: logo
          type: string
          maxLength: 2000
          example: http://logos.example/one.png
          description: The URL of its logo.
        - name: notes
          type: string
          maxLength: 2000
          example: The card expires in May.
          description: For the operator. It is not in the playlist.
        - name: radio
          type: boolean
          example: false
          description: Whether a player lists it under Radio.
      distinct: [[number], [card, channel]] # duplicate values cause a warning
      playlist: { host: destinationHost, port: destinationPort, rtp: useRtp }
    params:
      - name: dvbHost
        type: string
        format: host
        defaultFrom: upstreamHost
        example: 192.168.1.73
        description: The host with the DVB card (`dvb_host`). By default, the upstream's host name.
      - name: card
        type: int
        minimum: 0
        example: 0
        description: The number of the DVB card.
      - name: channel
        type: int
        minimum: 0
        example: 1
        description: The number of the channel on that card.
      - name: destinationHost
        type: string
        format: host
        example: 192.168.1.31
        description: Where the stream goes, as an IPv4 address, an IPv6 address or a name.
      - name: destinationPort
        type: int
        minimum: 1
        maximum: 65535
        example: 12345
        description: The port at the destination.
      - name: useRtp
        type: boolean
        default: false
        description: The vendor's `use_rtp`.
      - name: netsinkLocation
        type: string
        default: ''
        description: The vendor's `netsink_location`.
      - name: discardSdt
        type: boolean
        default: false
        description: The vendor's `discard_sdt`.
      - name: discardEit
        type: boolean
        default: false
        description: The vendor's `discard_eit`.
      - name: generatePat
        type: boolean
        default: false
        description: The vendor's `generate_pat`.
      - name: descrambleService
        type: boolean
        default: false
        description: The vendor's `descramble_service`.
