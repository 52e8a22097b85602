# yaml-language-server: $schema=../profile.schema.json
# rTorrent 0.9 (https://rtorrent-docs.readthedocs.io). url: scgi:///run/rtorrent.sock, or scgi://127.0.0.1:5000
version: 1

# A torrent's name can contain any bytes, which newer versions of rTorrent pass on unchecked.
fallbackCharset: windows-1252

# Many methods take a command to run, and so can start any program: execute.*, load.*, *.multicall*, method.*,
# schedule2, branch and more. Only the methods below are exposed to /rpc, and the routes send only constant commands.
expose:
  allow:
    - download_list
    - view.list
    - system.listMethods
    - system.client_version
    - system.library_version
    - d.hash
    - d.name
    - d.size_bytes
    - d.completed_bytes
    - d.complete
    - d.state
    - d.is_active
    - d.message
    - d.ratio
    - d.down.rate
    - d.up.rate
    - d.start
    - d.stop
    - d.pause
    - d.resume
    - d.erase
    - throttle.global_down.rate
    - throttle.global_up.rate

faults:
  - { match: [Could not find info-hash, info-hash not found, Could not find view], status: 404 }

routes:
  - route: GET /torrents
    call: d.multicall2
    operationId: listTorrents
    summary: List the torrents
    params:
      - &noTarget { name: target, const: '' }
      - name: view
        type: string
        default: main
        description: Such as `started`, `stopped` or `complete`.
      - { name: c1, const: d.hash= }
      - { name: c2, const: d.name= }
      - { name: c3, const: d.size_bytes= }
      - { name: c4, const: d.completed_bytes= }
      - { name: c5, const: d.state= }
      - { name: c6, const: d.is_active= }
      - { name: c7, const: d.message= }
    result:
      type: array
      items:
        title: Torrent
        columns: &torrent
          - { name: hash, type: string, example: &example CC3750C2DE8B11E07A3B4CAD32527FC1CFF761E5 }
          - { name: name, type: string, example: example }
          - { name: sizeBytes, type: i8 }
          - { name: completedBytes, type: i8 }
          - { name: started, type: boolean }
          - { name: active, type: boolean, description: 'Started, and neither paused nor being checked.' }
          - { name: message, type: string, description: 'The last error, as from a tracker.' }

  - route: POST /torrents
    call: load.raw
    operationId: addTorrent
    summary: Add a torrent, stopped
    description: rTorrent does not say whether it took the file. List the torrents to see.
    params:
      - *noTarget
      - name: torrent
        type: base64
        description: The content of a .torrent file. The example is one private byte, with no tracker.
        example: ZDg6YW5ub3VuY2U2OmRodDovLzQ6aW5mb2Q2Omxlbmd0aGkxZTQ6bmFtZTc6ZXhhbXBsZTEyOnBpZWNlIGxlbmd0aGkxNjM4NGU2OnBpZWNlczIwOhH2rY7FKimEq6r9fDtRZQN4XCByNzpwcml2YXRlaTFlZWU=
    requestBytes: 16000000
    result: { type: int, description: Always 0. }
    status: 202

  - route: POST /torrents/file
    call: load.raw
    operationId: addTorrentFile
    summary: Add a torrent from its file, stopped
    description: >-
      rTorrent does not say whether it took the file. List the torrents to see. For a file over 380 kB, its
      rtorrent.rc needs `network.xmlrpc.size_limit.set = 16M`. Version 0.9.8 hangs up on one over 1.5 MB even so.
    params:
      - *noTarget
      - name: torrent
        type: base64
        in: content
        description: A .torrent file, as it is.
    # After base64 encoding, a file of this size still fits rTorrent's maximum of 16 MiB.
    requestBytes: 12000000
    faults:
      # The first wording is xmlrpc-c's. The second is that of rTorrent's own XML-RPC, which 0.16 uses.
      - match: [request too large, Content size exceeds maximum XML-RPC limit]
        status: 413
        detail: rTorrent takes no file of this size. Raise network.xmlrpc.size_limit in its rtorrent.rc.
    status: 202
    result: { type: int, description: Always 0. }

  # No method returns all the columns of one torrent. `branch` finds the torrent by its hash, and then lists the
  # torrents that have that hash.
  - route: GET /torrents/{hash}
    call: branch
    operationId: getTorrent
    summary: Show a torrent
    params:
      - &hash { name: hash, type: string, pattern: '^[0-9A-Fa-f]{40}$', example: *example }
      - { name: if, const: d.hash= }
      - name: then
        const: >-
          d.multicall.filtered=default, (cat, "equal=d.hash=,cat=", (d.hash)),
          d.hash=, d.name=, d.size_bytes=, d.completed_bytes=, d.state=, d.is_active=, d.message=
    result: { pick: /0, title: Torrent, columns: *torrent }

  - route: POST /torrents/{hash}/start
    call: d.start
    operationId: startTorrent
    summary: Start a torrent
    params: [*hash]
    status: 204

  - route: POST /torrents/{hash}/stop
    call: d.stop
    operationId: stopTorrent
    summary: Stop a torrent
    params: [*hash]
    status: 204

  - route: DELETE /torrents/{hash}
    call: d.erase
    operationId: removeTorrent
    summary: Remove a torrent, and keep its data
    params: [*hash]
    status: 204
