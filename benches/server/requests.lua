-- For wrk: requests with two inputs that vary, and a last line of JSON for load.py.

local requests, turn = {}, 0

function init()
  for number = 1, 1000 do
    requests[number] = wrk.format("GET", "/?hero=Hero" .. number .. "&home=harbour+" .. number % 37)
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function done(summary, latency)
  local errors = summary.errors
  print(string.format('{"requests": %d, "failed": %d, "p50": %d, "p99": %d}', summary.requests,
    errors.connect + errors.read + errors.write + errors.status + errors.timeout,
    latency:percentile(50), latency:percentile(99)))
end
