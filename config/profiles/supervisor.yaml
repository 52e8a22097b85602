# yaml-language-server: $schema=../profile.schema.json
# supervisor 4 (http://supervisord.org/api.html). On Debian: url: unix:///run/supervisor.sock
version: 1

faults:
  - code: 10 # BAD_NAME
    status: 404
    detail: supervisor has no such process or group. A process in a group is named group:name. GET /processes lists both.
  - { code: 60, status: 409 } # ALREADY_STARTED
  - { code: 70, status: 409 } # NOT_RUNNING

routes:
  - route: GET /processes
    call: supervisor.getAllProcessInfo
    operationId: listProcesses
    summary: List the processes
    result:
      type: array
      items: &process
        title: Process
        type: struct
        required: [name, group, status, startedAt, stoppedAt, statename, state, description, pid, start, stop, exitstatus, spawnerr]
        properties:
          name: { type: string, example: worker }
          group: { type: string, example: worker }
          status:
            wireName: state
            example: running
            values:
              stopped: 0
              starting: 10
              running: 20
              backoff: 30
              stopping: 40
              exited: 100
              fatal: 200
              unknown: 1000
          startedAt: &time
            type: dateTime
            wireName: start
            wireType: int
            nullIf: 0
            description: When it last started.
          stoppedAt: { <<: *time, wireName: stop, description: When it last stopped. }
          statename: { type: string, example: RUNNING }
          state: { type: int, example: 20 }
          description: { type: string, example: 'pid 4711, uptime 0:05:00' }
          pid: { type: int, description: 0 unless it is running. }
          start: { type: int, description: 'When it last started, in Unix time, or 0.' }
          stop: { type: int, description: 'When it last stopped, in Unix time, or 0.' }
          exitstatus: { type: int }
          spawnerr: { type: string, description: Why it could not be started. }

  - route: GET /processes/{name}
    call: supervisor.getProcessInfo
    operationId: getProcess
    summary: Show a process
    params:
      - &name
        name: name
        type: string
        pattern: '[^:*]$' # "group:" and "group:*" would act on a whole group.
        example: worker
        description: Its name, or `group:name` if its group has another name.
    result: *process

  - route: POST /processes/{name}/start
    call: supervisor.startProcess
    operationId: startProcess
    summary: Start a process
    params:
      - *name
      - &wait { name: wait, type: boolean, in: query, default: true, description: Answer when it is done. }
    # A process counts as started only after its startsecs.
    timeoutMs: 120000
    result: boolean
    status: 204

  - route: POST /processes/{name}/stop
    call: supervisor.stopProcess
    operationId: stopProcess
    summary: Stop a process
    params: [*name, *wait]
    # A process that ignores the signal is killed only after its stopwaitsecs, which is 10 unless set.
    timeoutMs: 120000
    result: boolean
    status: 204

  - route: GET /processes/{name}/log
    call: supervisor.tailProcessStdoutLog
    operationId: readProcessLog
    summary: Read the end of a process's output
    params:
      - *name
      - { name: offset, const: 0 }
      - { name: bytes, type: int, minimum: 1, default: 4096, description: How much to read at most. }
    # supervisor fails if the text would begin inside a UTF-8 character, so the call is retried with fewer bytes.
    lowerOnError: bytes
    result:
      title: ProcessLog
      columns:
        - { name: text, type: string }
        - { name: size, type: int, description: 'Of the whole log, in bytes.' }
        - { name: truncated, type: boolean, description: Whether the log holds more than the text. }
