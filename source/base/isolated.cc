#include <vms/base/errors.h>
#include <vms/base/isolated.h>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>

namespace vms
{
  namespace
  {
    /// The program's end of its connection to the server.
    int server_socket = -1;

    volatile std::sig_atomic_t was_interrupted = 0;
    constexpr std::array<int, 2> interrupting_signals = {{SIGINT, SIGTERM}};

    /// The server is a copy of the program, so a function has the same address in both.
    struct Order
    {
      IsolatedWork work;
      unsigned long seconds;
    };

    /// Repeats a send or a recv until all bytes have gone. False if the other end has closed.
    template <typename Byte, typename Call>
    bool transfer_all(const Call &call, const int socket, Byte *data, std::size_t size)
    {
      while (size > 0)
        if (const ssize_t n = call(socket, data, size, MSG_NOSIGNAL); n > 0)
        {
          data += n;
          size -= n;
        }
        else if (n == 0 || errno != EINTR)
          return false;
      return true;
    }

    /// A message is a plain header, and any number of bytes.
    template <typename Header>
    bool send_message(const int socket, const Header &header, const std::string &bytes)
    {
      const std::size_t size = bytes.size();
      return transfer_all(::send, socket, reinterpret_cast<const char *>(&header), sizeof header) &&
             transfer_all(::send, socket, reinterpret_cast<const char *>(&size), sizeof size) &&
             transfer_all(::send, socket, bytes.data(), size);
    }

    template <typename Header>
    bool receive_message(const int socket, Header &header, std::string &bytes)
    {
      std::size_t size = 0;
      if (!transfer_all(::recv, socket, reinterpret_cast<char *>(&header), sizeof header) ||
          !transfer_all(::recv, socket, reinterpret_cast<char *>(&size), sizeof size))
        return false;
      bytes.resize(size);
      return transfer_all(::recv, socket, bytes.data(), size);
    }

    /// Forks a process that dies with this one, and connects the two. Returns as fork() does.
    pid_t fork_connected(int &socket)
    {
      std::array<int, 2> ends{};
      if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
        return -1;
      const pid_t child = ::fork();
      if (child == 0)
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
      socket = ends[child == 0 ? 1 : 0];
      ::close(ends[child == 0 ? 0 : 1]);
      return child;
    }

    [[noreturn]] void be_worker(const Order &order, const std::string &request, const int socket)
    {
      for (const int signal : interrupting_signals)
        std::signal(signal, SIG_DFL);
      // The program holds these signals back while it starts, and a fork inherits that.
      sigset_t no_signals;
      sigemptyset(&no_signals);
      sigprocmask(SIG_SETMASK, &no_signals, nullptr);
      const rlimit none{0, 0}, time{order.seconds, order.seconds};
      setrlimit(RLIMIT_CORE, &none);
      if (order.seconds > 0)
        setrlimit(RLIMIT_CPU, &time);

      IsolatedResult result;
      try
      {
        result = {IsolatedResult::returned, order.work(request)};
      }
      catch (const Error &error)
      {
        result = {IsolatedResult::refused, error.what()};
      }
      catch (...)
      {
        result = {IsolatedResult::crashed, ""};
      }
      _exit(send_message(socket, result.outcome, result.bytes) ? 0 : 1);
    }

    IsolatedResult run_worker(const Order &order, const std::string &request, const int program)
    {
      IsolatedResult result;
      int socket = -1;
      const pid_t worker = fork_connected(socket);
      if (worker == 0)
        be_worker(order, request, socket);
      const bool has_replied = worker > 0 && send_message(program, worker, "") &&
                               receive_message(socket, result.outcome, result.bytes);
      ::close(socket);
      if (worker < 0)
        _exit(1);

      int status = 0;
      ::waitpid(worker, &status, 0);
      if (has_replied)
        return result;
      if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGINT || WTERMSIG(status) == SIGTERM))
        return {IsolatedResult::interrupted, ""};
      return {status == 0 ? IsolatedResult::exited : IsolatedResult::crashed, ""};
    }

    [[noreturn]] void be_server(const int program)
    {
      // Terminals and schedulers signal all processes of a job. The program decides what follows.
      for (const int signal : {SIGINT, SIGTERM, SIGUSR1})
        std::signal(signal, SIG_IGN);
      std::signal(SIGCHLD, SIG_DFL);
      Order order{};
      for (std::string request; receive_message(program, order, request);)
      {
        const IsolatedResult result = run_worker(order, request, program);
        send_message(program, result.outcome, result.bytes);
      }
      _exit(0);
    }

    /// Waits for the server's reply. Meshing may take hours, so a request to stop ends the worker.
    void wait_for_reply(const pid_t worker)
    {
      struct sigaction note = {};
      note.sa_handler = [](int) { was_interrupted = 1; };
      std::array<struct sigaction, interrupting_signals.size()> before{};
      for (unsigned int k = 0; k < before.size(); ++k)
        ::sigaction(interrupting_signals[k], &note, &before[k]);

      // One of MPI's threads may take the signal, so look at the flag now and then.
      constexpr int milliseconds = 100;
      for (pollfd reply{server_socket, POLLIN, 0}; ::poll(&reply, 1, milliseconds) <= 0;)
        if (was_interrupted != 0)
        {
          ::kill(worker, SIGKILL);
          break;
        }

      for (unsigned int k = 0; k < before.size(); ++k)
        ::sigaction(interrupting_signals[k], &before[k], nullptr);
    }
  } // namespace

  void start_isolation_server()
  {
    if (fork_connected(server_socket) == 0)
      be_server(server_socket);
  }

  IsolatedResult run_isolated(const IsolatedWork work, const std::string &request,
                              const unsigned long seconds)
  {
    IsolatedResult result;
    pid_t worker = 0;
    was_interrupted = 0;
    if (!send_message(server_socket, Order{work, seconds}, request) ||
        !receive_message(server_socket, worker, result.bytes))
      throw ComputationError("cannot start the process that reads mesh files. Check the limits on "
                             "processes and open files (ulimit -u and -n).");
    wait_for_reply(worker);
    if (!receive_message(server_socket, result.outcome, result.bytes))
      result = {IsolatedResult::crashed, ""};
    if (was_interrupted != 0)
      result = {IsolatedResult::interrupted, ""};
    return result;
  }
} // namespace vms
