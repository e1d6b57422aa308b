# ansible-playbook -i INVENTORY playbook.yml -e tz_doctor_executable=PATH
- name: Check the time zone of every host
  hosts: all
  gather_facts: false
  tasks:
    - name: Refuse a list that -e has cut at a space
      ansible.builtin.assert:
        that: tz_doctor_args | default('') | string is not match('\[.*[^]]$')
        fail_msg: Write the list of tz_doctor_args with no space after its commas.
        quiet: true

    - name: Make a temporary directory
      ansible.builtin.tempfile: { state: directory }
      register: scratch
      changed_when: false

    - name: Run the doctor from there
      block:
        - name: Copy the executable
          ansible.builtin.copy:
            src: "{{ tz_doctor_executable }}"
            dest: "{{ scratch.path }}/tz-doctor"
            mode: "0700"
          changed_when: false
        - name: Check
          ansible.builtin.command:
            argv: "{{ [scratch.path ~ '/tz-doctor', '--format=json'] + options }}"
          vars:
            # -e NAME=VALUE always gives a string: a list as text, or words.
            options: >-
              {% set given = tz_doctor_args | default([], true) -%}
              {% if given is not string %}{{ given | list -}}
              {% elif given.startswith('[') %}{{ given | from_yaml -}}
              {% else %}{{ given.split() }}{% endif %}
          register: doctor
          changed_when: false
          failed_when: false
      always:
        - name: Remove the temporary directory
          ansible.builtin.file: { path: "{{ scratch.path }}", state: absent }
          changed_when: false

    - name: Sum up zones and findings
      run_once: true
      ansible.builtin.debug:
        msg: "{{ summary.splitlines() }}"
      vars:
        summary: |
          {% set zones, findings = {}, [] %}
          {% for host in ansible_play_hosts_all | sort %}
          {%   set run = hostvars[host].doctor | default({}) %}
          {%   if run.rc | default(2) in [0, 1] and run.stdout %}
          {%     set result = (run.stdout | from_json).results[0] %}
          {%     set note = '' if result.detection.inEffect else ' (not in effect)' %}
          {%     set _ = zones.setdefault((result.detection.name or 'no name') ~ note, []).append(host) %}
          {%     for finding in result.findings if finding.severity != 'info' %}
          {%       set _ = findings.append([host ~ ':', finding.severity, finding.rule, '-', finding.message] | join(' ')) %}
          {%     endfor %}
          {%   else %}
          {%     set _ = findings.append(host ~ ': not checked - ' ~ run.stderr | default('it was not reached')) %}
          {%   endif %}
          {% endfor %}
          {% for zone, hosts in zones | dictsort %}
          {{ zone }}: {{ hosts | join(', ') }}
          {% endfor %}
          {{ findings | join('\n') }}

    - name: Fail the hosts that did not pass
      ansible.builtin.assert: { that: doctor.rc == 0, quiet: true }
