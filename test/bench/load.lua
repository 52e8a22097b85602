wrk.method = "POST"
wrk.body = os.getenv("BODY")
wrk.headers["Content-Type"] = "application/json"

-- The mixed load: of ten requests, one is a write with a new key, and one a read with a new id.
local prefix = os.getenv("KEY_PREFIX")
if prefix ~= "" then
  local count = 0
  function request()
    count = count + 1
    if count % 10 == 0 then
      return wrk.format(nil, nil, { ["Content-Type"] = "application/json", ["Idempotency-Key"] = prefix .. "-" .. count })
    elseif count % 10 == 1 then
      return wrk.format("GET", "/streams/" .. count, {}, "")
    end
    return wrk.format()
  end
end

-- Each request has a destination of its own.
local hostPrefix = os.getenv("HOST_PREFIX")
if hostPrefix ~= "" then
  local count = 0
  local before, after = wrk.body:match('^(.*"destinationHost":")[^"]*(".*)$')
  function request()
    count = count + 1
    return wrk.format(nil, nil, nil, before .. hostPrefix .. "-" .. count .. after)
  end
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format('{"calls": %d, "microseconds": %d, "p99": %d, "failures": %d}\n',
    summary.requests, summary.duration, latency:percentile(99),
    errors.connect + errors.read + errors.write + errors.status + errors.timeout))
end
